// A gateway in this process, with a manager built on our own ORB.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { type Clock, systemClock } from '../../../src/model/clock.ts';
import { silentLogger } from '../../../src/model/logger.ts';
import type { Clear, Raise } from '../../../src/model/observation.ts';
import { AlarmIRP } from '../../../src/north/corba/idl/alarm-irp.ts';
import { NotificationIRP } from '../../../src/north/corba/idl/notification-irp.ts';
import { SequencePushConsumer } from '../../../src/north/corba/idl/omg.ts';
import { ObjectAdapter } from '../../../src/north/corba/orb/adapter.ts';
import { RemoteObject } from '../../../src/north/corba/orb/client.ts';
import { type Ior, parseReference, targetsOf } from '../../../src/north/corba/orb/ior.ts';
import type { Interface, Operations } from '../../../src/north/corba/orb/module.ts';
import { IiopServer } from '../../../src/north/corba/orb/server.ts';
import { testGateway } from '../../support/core.ts';
import { freePort, until } from '../../support/process.ts';

export const raise = (resource: string, more: Partial<Raise> = {}): Raise => ({
  kind: 'raise',
  resource,
  type: 'los',
  severity: 'major',
  text: `No signal on ${resource}`,
  ...more,
});
export const clear = (resource: string): Clear => ({ kind: 'clear', resource, type: 'los' });
export const raises = (count: number) => Array.from({ length: count }, (_, n) => raise(`r${n}`));

export function remote<Ops extends Operations>(
  type: Interface<Ops>,
  ior: Ior,
  littleEndian = true,
) {
  const options = { clock: systemClock, resolve: async (host: string) => [host], littleEndian };
  const object = new RemoteObject(type, ior, { ...options, timeout: () => 60_000 });
  onTestFinished(() => object.close());
  return object;
}

export type Flat = Record<string, unknown>;

/** The events of a decoded batch, each as its type and fields. */
export function flatten(batch: unknown): Flat[] {
  type Event = {
    header: { fixed_header: { event_type: { type_name: string } } };
    filterable_data: { name: string; value: { value: unknown } }[];
  };
  return (batch as Event[]).map(({ header, filterable_data }) => ({
    type: header.fixed_header.event_type.type_name,
    ...Object.fromEntries(filterable_data.map(({ name, value }) => [name, value.value])),
  }));
}

export async function consumer(host = '127.0.0.1') {
  const port = await freePort();
  const events: Flat[] = [];
  const hooks = { before: async (_batch: Flat[]) => {} };
  const adapter = new ObjectAdapter(silentLogger);
  adapter.activate('Consumer', SequencePushConsumer, {
    push_structured_events: async ({ notifications }) => {
      await hooks.before(flatten(notifications));
      events.push(...flatten(notifications));
      return {};
    },
  });
  const options = { adapter, clock: systemClock, log: silentLogger, allowSetting: '' };
  const server = new IiopServer({ ...options, allows: () => true });
  const up = () => server.listen({ host, port });
  await up();
  onTestFinished(() => server.close());
  /** Waits for this many events, and gives each as `TYPE ALARM`, or `TYPE REASON`. */
  const got = async (count: number) => {
    await until(
      () => events.length >= count,
      () => `${count} events in ${JSON.stringify(events.map((e) => e.type))}`,
    );
    return events.map(({ type, f, x }) => `${type} ${f ?? x}`);
  };
  const reference = `corbaloc::1.2@${host}:${port}/Consumer`;
  return { reference, events, hooks, server, got, up, down: () => server.close() };
}

export async function site(
  corba: object = {},
  { more = {}, ...options }: { clock?: Clock; dir?: string; more?: object } = {},
) {
  const settings = { listen: '127.0.0.1:0', retry: '100ms', ...corba };
  const gateway = await testGateway({ corba: settings, ...more }, options);
  const iorOf = (name: string) =>
    parseReference(readFileSync(join(gateway.stateDir, `${name}.ior`), 'utf8'));
  const alarms = remote(AlarmIRP, iorOf('AlarmIRP'));
  const notifications = remote(NotificationIRP, iorOf('NotificationIRP'));
  const attach = async (
    manager_reference: string,
    filter?: string,
    time_tick = 0,
    notification_categories: string[] = [],
  ) => {
    const parameters = { manager_reference, time_tick, notification_categories, filter };
    return (await notifications.call('attach_push', parameters)).result;
  };
  const list = (filter?: string, base_object?: string) =>
    alarms.call('get_alarm_list', { filter, base_object });
  const { port } = targetsOf(iorOf('AlarmIRP'))[0];
  return { ...gateway, settings, port, iorOf, alarms, notifications, attach, list };
}
