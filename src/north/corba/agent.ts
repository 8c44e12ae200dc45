import { hostname } from 'node:os';
import type { Alarm } from '../../model/alarm.ts';
import type { Endpoint } from '../../model/endpoint.ts';
import { type Logger, scopedLogger } from '../../model/logger.ts';
import { type CorbaSettings, corbaSection } from './config.ts';
import type { CorbaCore } from './context.ts';
import { dnValue, listEntry, type Origin, type Report } from './events.ts';
import { SequencePushConsumer } from './idl/omg.ts';
import { type Caller, ObjectAdapter } from './orb/adapter.ts';
import { AllowList } from './orb/allow-list.ts';
import { RemoteObject } from './orb/client.ts';
import { HIGHEST_MINOR, type Ior, makeIor } from './orb/ior.ts';
import type { Interface } from './orb/module.ts';

/** What the parts of the IRP agent share. A reload changes it in place. */
export class Agent implements Origin {
  readonly core: CorbaCore;
  readonly log: Logger;
  readonly adapter: ObjectAdapter;
  settings!: CorbaSettings;
  allowed!: AllowList;
  systemDn!: string;
  version!: string;
  hasRemainder!: boolean;
  /** Where the server listens. */
  bound: Endpoint = { host: '', port: 0 };

  constructor(core: CorbaCore) {
    this.core = core;
    this.log = scopedLogger(core.log, 'corba');
    this.adapter = new ObjectAdapter(this.log);
    this.takeConfig();
  }

  takeConfig(): void {
    const { corba, site } = this.core.config;
    this.settings = corba ?? corbaSection.parse({});
    this.allowed = new AllowList(this.settings.allow);
    this.systemDn = this.settings.systemDn ?? `ManagedElement=${dnValue(site)}`;
    this.version = this.settings.alarmVersion;
    this.hasRemainder = this.settings.remainderOfBody;
  }

  /** An alarm as an entry of the list. */
  readonly entryOf = (alarm: Alarm): Report =>
    listEntry(
      alarm,
      alarm.rootCause === undefined ? undefined : this.core.alarms.all.get(alarm.rootCause),
    );

  /** The address that references give. On a wildcard, the one that a caller dialled is best. */
  advertised(caller?: Caller): Endpoint {
    const { advertise } = this.settings;
    const wildcard = /^[0.:]+$/.test(this.bound.host);
    const own = wildcard ? (caller?.localAddress ?? hostname()) : this.bound.host;
    return { host: advertise?.host ?? own, port: advertise?.port || this.bound.port };
  }

  /** A manager's push consumer, which is dialled only at an allowed address. */
  consumerAt(manager: Ior): RemoteObject<typeof SequencePushConsumer.operations> {
    return new RemoteObject(SequencePushConsumer, manager, {
      clock: this.core.clock,
      resolve: (host) => this.allowed.resolve(host),
      timeout: () => this.settings.timeout,
    });
  }

  referenceTo(type: Interface, key: string, caller?: Caller): Ior {
    const profile = { minor: HIGHEST_MINOR, key: Buffer.from(key), charset: this.settings.codeSet };
    return makeIor(type.id, [{ ...this.advertised(caller), ...profile }]);
  }
}
