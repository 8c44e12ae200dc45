import type { Part } from '../core.ts';
import type { Alarm } from '../model/alarm.ts';
import { messageOf } from '../model/errors.ts';
import type { Job, Transaction } from '../model/storage.ts';
import { actionRequest } from './action-requests.ts';
import { ActionRunner } from './actions.ts';
import type { AlarmContext } from './context.ts';
import { alarmControls } from './control/index.ts';
import { asReported } from './entry.ts';
import { AlarmList } from './list.ts';
import { ObservationJudge } from './observation-judge.ts';
import { Operations } from './operations.ts';
import { alarmRoutes } from './routes/alarms.ts';
import type { RouteContext } from './routes/context.ts';
import { forwardingRoutes } from './routes/forwarding.ts';
import { logRoutes } from './routes/log.ts';
import { ruleRoutes } from './routes/rules.ts';
import { severityRoutes } from './routes/severities.ts';
import { shelfRoutes } from './routes/shelves.ts';
import type { AlarmService, Enclosure } from './service.ts';
import { addStatus } from './status.ts';
import { Summaries } from './summaries.ts';
import { Timekeeper } from './timekeeper.ts';
import { Views } from './views.ts';

export interface Alarms extends AlarmService, Part {
  /** Starts timers, once the consumers have subscribed. */
  start(): Promise<void>;
}

/** Loads the list from the journal and adds its routes. */
export async function openAlarms(core: AlarmContext): Promise<Alarms> {
  const list = new AlarmList(core);
  const { store, forwarder } = list;
  const intake = new ObservationJudge(list);
  const operations = new Operations(list);
  const views = new Views(core, list);
  let stopped = false;
  const bare: Enclosure = (job) => job;
  let enclosing = bare;

  /** Whatever writes to the log can fill it. */
  const logged = <T>(tx: Transaction, result: T): T => {
    intake.watchLog(tx);
    return result;
  };
  const inBackground = (job: Job<void>): void => {
    core.journal
      .commit((tx) => logged(tx, job(tx)))
      .catch((error: unknown) => stopped || core.log.error(`alarms: ${messageOf(error)}`));
  };
  const timekeeper = new Timekeeper(list, operations, inBackground);
  const summaries = new Summaries(list, views, inBackground);
  core.journal.addSpare((tx, bytes) => logged(tx, list.log.giveUp(tx, bytes)));
  core.journal.addSpare((tx, bytes) => timekeeper.giveUp(tx, bytes));
  const actions = new ActionRunner(core.clock);
  const controls = alarmControls(list, operations);
  list.shelves.added.add(() => timekeeper.checkCalendar());
  const context: RouteContext = {
    core,
    list,
    operations,
    controls,
    views,
    change: (job) =>
      core.journal.attempt(
        enclosing((tx) => {
          tx.afterCommit(() => timekeeper.checkCalendar());
          return logged(tx, job(tx));
        }),
      ),
  };
  const routes = [
    alarmRoutes,
    ruleRoutes,
    severityRoutes,
    shelfRoutes,
    forwardingRoutes,
    logRoutes,
  ];
  const removals = [
    core.api.addRoutes(routes.flatMap((declare) => declare(context))),
    ...addStatus(core.api, list, intake, views),
    list.actionDue.add((action, entry) =>
      actions.submit(actionRequest(list, action, entry, inBackground)),
    ),
  ];

  return {
    all: store.all,
    active: store.active,
    controls,
    supersede: (test) => {
      list.isSuperseded = test;
    },
    reassess: (tx) => list.reassess(tx),
    get lastChanged(): number | undefined {
      return views.lastChanged;
    },
    observe: (tx, source, observations) => intake.observe(tx, source, observations),
    clearSource: (tx, source, reason) => intake.clearSource(tx, source, reason),
    activeOf: (source) => store.activeOf(source),
    presentOf: (source) =>
      [...store.presentOf(source)].map(
        ([, { alarm, givenSeverity }]): Alarm =>
          givenSeverity ? { ...alarm, severity: givenSeverity } : alarm,
      ),
    counts: () => ({ ...store.counted.counts }),
    groupsOf: (source) => store.counted.groupsOf(source),
    isReported: (id) => asReported(store.get(id)) !== undefined,
    asReported: (id) => asReported(store.get(id)),
    isSuspended: (feed) => forwarder.isSuspended(feed),
    onChange: (listener) => list.changes.listeners.add(listener),
    onUpdate: (listener) => list.updates.listeners.add((ids) => listener([...new Set(ids)])),
    holdOf: (id) => views.holdOf(id),
    json: (alarm) => views.json(alarm),
    history(id: number): ReturnType<AlarmService['history']> {
      const entry = store.get(id);
      return entry && { ...list.history.of(entry), createdAt: entry.createdAt };
    },
    impactedBy: (id) => views.impactedBy(id),
    relatedTo(id: number): number[] {
      const entry = store.get(id);
      return entry ? list.correlation.relatedTo(entry) : [];
    },
    shelves: () => views.shelves(),
    inventory: () => views.inventory(),
    declareTypes: (types) => {
      for (const type of types) views.ownTypes.set(type.type, type);
    },
    setOperatorState: (tx, ...rest) => logged(tx, operations.setOperatorState(tx, ...rest)),
    clear: (tx, ...rest) => logged(tx, operations.clear(tx, ...rest)),
    comment: (tx, ...rest) => logged(tx, operations.comment(tx, ...rest)),
    audit: (tx, actor, source, text) => logged(tx, operations.audit(tx, actor, text, source)),
    enclose(enclosure, request) {
      enclosing = enclosure;
      try {
        return request();
      } finally {
        enclosing = bare;
      }
    },
    subscribe: (tx, subscription) => forwarder.subscribe(tx, subscription),
    unsubscribe: (tx, feed) => forwarder.unsubscribe(tx, feed),

    async start(): Promise<void> {
      // The configuration may have changed while the gateway was stopped. Waiting for this would
      // keep a gateway with a full disk from starting.
      inBackground((tx) => list.configure(tx));
      timekeeper.start();
      summaries.start();
    },
    async reload(): Promise<void> {
      await context.change((tx) => list.configure(tx));
      timekeeper.start();
      summaries.start();
    },
    async stop(): Promise<void> {
      stopped = true;
      timekeeper.stop();
      summaries.stop();
      actions.stop();
      for (const remove of removals) remove();
    },
  };
}
