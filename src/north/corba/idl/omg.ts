// What the IRPs use of the OMG's own modules. `trapline idl` includes their files.
import { any } from '../orb/any.ts';
import { reference } from '../orb/ior.ts';
import { orMarshalling } from '../orb/marshalling.ts';
import { Module } from '../orb/module.ts';
import { short, string, ulong, ulongLong, ushort } from '../orb/types.ts';

export const OMG_FILES = ['TimeBase.idl', 'CosNotifyComm.idl', 'CosNotifyChannelAdmin.idl'];

const timeBase = new Module('omg.org', 'TimeBase');
export const UtcT = timeBase.struct('UtcT', {
  time: timeBase.typedef('TimeT', ulongLong),
  inacclo: ulong,
  inacchi: ushort,
  tdf: timeBase.typedef('TdfT', short),
});

const notification = new Module('omg.org', 'CosNotification');
export const Properties = notification.sequence(
  'PropertySeq',
  notification.struct('Property', { name: string, value: any }),
);
export const StructuredEvent = notification.struct('StructuredEvent', {
  header: notification.struct('EventHeader', {
    fixed_header: notification.struct('FixedEventHeader', {
      event_type: notification.struct('EventType', { domain_name: string, type_name: string }),
      event_name: string,
    }),
    variable_header: Properties,
  }),
  filterable_data: Properties,
  remainder_of_body: any,
});
export const EventBatch = orMarshalling(notification.sequence('EventBatch', StructuredEvent));

export const SequencePushConsumer = new Module('omg.org', 'CosNotifyComm').interface(
  'SequencePushConsumer',
  {
    push_structured_events: {
      in: { notifications: EventBatch },
      out: {},
      raises: [new Module('omg.org', 'CosEventComm').exception('Disconnected', {})],
    },
  },
);

const channelAdmin = new Module('omg.org', 'CosNotifyChannelAdmin');
export const ProxyPushSupplier = reference(channelAdmin.nameOf('SequenceProxyPushSupplier'));
export const ProxyPullSupplier = reference(channelAdmin.nameOf('SequenceProxyPullSupplier'));
