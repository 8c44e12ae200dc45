import type { SqliteJournal } from '../journal/journal.ts';
import { GATEWAY_SOURCE } from '../model/alarm.ts';
import type { Observation, Raise } from '../model/observation.ts';
import type { GatewayCore } from './context.ts';
import type { GatewayOutputs } from './outputs.ts';

const ABOUT_THE_JOURNAL = {
  kind: 'raise',
  resource: 'journal',
  severity: 'major',
  eventType: 'processingErrorAlarm',
  operatorClears: true,
} as const satisfies Partial<Raise>;

const DISK_ALARM = { resource: 'journal', type: 'disk-full' } as const;

/** Raises an alarm while there is still room to store it. */
function watchDisk({ alarms, config }: GatewayCore, journal: SqliteJournal): void {
  journal.diskChecked.add(() => {
    const active = alarms.activeOf(GATEWAY_SOURCE).some(({ type }) => type === DISK_ALARM.type);
    if (active === journal.nearlyFull) return;
    const observation: Observation = active
      ? { kind: 'clear', ...DISK_ALARM, text: `The disk under ${config.state} has room again` }
      : {
          kind: 'raise',
          ...DISK_ALARM,
          severity: 'major',
          eventType: 'processingErrorAlarm',
          probableCause: 'storageCapacityProblem',
          text: `The disk under ${config.state} is nearly full; old history is being given up`,
          repairAdvice: 'Find what fills the disk, and make room.',
        };
    // A disk that is quite full is reported as storageFailed, and the next look tries again.
    journal.attempt((tx) => alarms.observe(tx, GATEWAY_SOURCE, [observation])).catch(() => {});
  });
}

/** A loss waits for an operator, unless the manager or output that suffered it has been removed. */
function clearLossesOfRemoved({ alarms, consumers }: GatewayCore, journal: SqliteJournal): void {
  const names = new Set(Array.from(consumers.values(), ({ name }) => name));
  const clears = alarms
    .activeOf(GATEWAY_SOURCE)
    .filter(({ type, qualifier }) => type === 'notifications-dropped' && !names.has(qualifier))
    .map(({ resource, type, qualifier }): Observation => {
      return { kind: 'clear', resource, type, qualifier, text: `${qualifier} was removed` };
    });
  if (clears.length === 0) return;
  journal.attempt((tx) => alarms.observe(tx, GATEWAY_SOURCE, clears)).catch(() => {});
}

/** Makes sure that no loss from the journal is silent. */
export async function reportJournalLosses(
  core: GatewayCore,
  journal: SqliteJournal,
  outputs: GatewayOutputs,
): Promise<void> {
  core.alarms.declareTypes([
    {
      type: 'notifications-dropped',
      description: 'The journal dropped unconfirmed notifications',
      clears: false,
      severities: ['major'],
    },
    {
      type: 'journal-damaged',
      description: 'A damaged journal was set aside',
      clears: false,
      severities: ['major'],
    },
    {
      type: DISK_ALARM.type,
      description: "The journal's disk is nearly full",
      clears: true,
      severities: ['major'],
    },
  ]);
  watchDisk(core, journal);
  journal.diskChecked.add(() => clearLossesOfRemoved(core, journal));
  journal.onDropped((tx, { feed, count }) => {
    // The backlog of a manager that was removed is nobody's loss.
    const name = core.consumers.get(feed.name)?.name ?? outputs.nameOf(feed.name);
    if (name === undefined) return;
    const raise: Raise = {
      ...ABOUT_THE_JOURNAL,
      type: 'notifications-dropped',
      qualifier: name,
      probableCause: 'storageCapacityProblem',
      text: `The journal reached its limit and dropped notifications that ${name} had not confirmed`,
      repairAdvice: `Restore the link to ${name}, or make room on the disk and raise journal.maxSize and journal.maxAge.`,
    };
    core.alarms.observe(tx, GATEWAY_SOURCE, [raise]);
    tx.afterCommit(() =>
      core.log.warn(`journal: dropped ${count} notifications that ${name} had not confirmed`),
    );
  });

  if (journal.origin === 'restored') {
    core.log.warn(
      `this state was restored from a backup, so it takes the new epoch ${journal.epoch}`,
    );
  }
  if (!journal.unreportedDamage) return;
  const { reason, movedTo } = journal.unreportedDamage;
  const text = `The journal was damaged (${reason}) and is set aside as ${movedTo}; starting with the new epoch ${journal.epoch}`;
  core.log.error(text);
  const raise: Raise = {
    ...ABOUT_THE_JOURNAL,
    type: 'journal-damaged',
    probableCause: 'corruptData',
    text,
    repairAdvice:
      'Check the disk. Notifications that were not yet confirmed are only in the old file.',
  };
  await journal.commit((tx) => {
    core.alarms.observe(tx, GATEWAY_SOURCE, [raise]);
    journal.damageReported(tx);
  });
}
