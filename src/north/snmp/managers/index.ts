import type { Feed } from '../../../model/feed.ts';
import { OrderedMap } from '../../../model/ordered-map.ts';
import type { Transaction } from '../../../model/storage.ts';
import type { Trap } from '../../../snmp/notification.ts';
import type { SnmpCore } from '../context.ts';
import type { Agent, Delivery } from '../contracts.ts';
import type { ManagerEntry } from './config.ts';
import { feedName, followRenames, keyOf } from './former-entries.ts';
import { ManagerRow } from './row.ts';
import { managerTable, reportedTable } from './tables.ts';
import { isAboutManager } from './unreachable.ts';

function subscribe(
  core: SnmpCore,
  tx: Transaction,
  entry: ManagerEntry,
): { entry: ManagerEntry; feed: Feed; index: number } {
  const { name } = entry;
  const key = keyOf(core, name);
  const index = core.journal.indexes('manager').assign(tx, key);
  const feed = core.alarms.subscribe(tx, {
    feed: feedName(key),
    name,
    forwarding: entry,
    accepts: (subject) => !isAboutManager(subject, name),
  });
  return { entry, feed, index };
}

/** Delivers the journal to the SNMP managers of the configuration. */
export async function startDelivery(core: SnmpCore, agent: Agent): Promise<Delivery> {
  const rows = new OrderedMap<ManagerRow>();
  const context = { rows, epoch: core.journal.epoch };
  const remove = (row: ManagerRow): void => {
    row.stop();
    rows.delete(row.index);
    core.consumers.delete(row.feed.name);
  };

  async function reload(how: 'attempt' | 'resume' = 'attempt'): Promise<void> {
    const { managers } = core.config;
    const isGone = (name: string): boolean => !managers.some((entry) => entry.name === name);
    const gone = [...rows.values()].filter(({ name }) => isGone(name));
    const wirings = await core.journal[how]((tx) => {
      for (const { feed } of gone) core.alarms.unsubscribe(tx, feed.name);
      followRenames(core, tx);
      return managers.map((entry) => subscribe(core, tx, entry));
    });
    gone.forEach(remove);
    for (const { entry, feed, index } of wirings) {
      const row = rows.get(index) ?? new ManagerRow({ core, agent, feed, index }, entry);
      rows.set(index, row);
      core.consumers.set(feed.name, row);
      row.configure(entry);
    }
  }

  await reload('resume');
  const undo = [
    agent.serve(managerTable, context),
    agent.serve(reportedTable, context),
    agent.onReply((reply, from) => {
      for (const row of rows.values()) row.receive(reply, from.host);
    }),
  ];
  return {
    reload,
    announce(trap: Trap): void {
      for (const row of rows.values()) row.announce(trap);
    },
    async stop(): Promise<void> {
      for (const step of undo) step();
      [...rows.values()].forEach(remove);
    },
  };
}
