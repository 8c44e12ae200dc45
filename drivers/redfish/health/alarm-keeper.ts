import type { Alarm } from '../../../src/model/alarm.ts';
import type { DriverContext, Positions } from '../../../src/model/driver.ts';
import type { Clear, Condition, Observation } from '../../../src/model/observation.ts';
import { keyOf } from '../../kit/conditions.ts';
import { MISSING } from '../../kit/server/kinds.ts';
import { conditionOf, PART_MISSING, type ServerPolicy } from '../../kit/server/policy.ts';
import type { Role } from '../tree/terms.ts';
import type { Tree } from '../tree/tree.ts';
import { assess, isDependent, isFlagged, isPowered } from './assess.ts';
import type { Verdict } from './judge.ts';
import type { Thing } from './merge.ts';
import { type Fitted, Presence, UNLISTED_FOR } from './presence.ts';
import { ROLES, subsystemOf } from './roles.ts';
import { alarmOf, resourceOf } from './views.ts';

export interface Review {
  verdicts: Verdict[];
  observations: Observation[];
  /** To commit with them. */
  positions: Positions;
}

export interface Moment {
  /** True once in each poll, when its urgent resources have been read. */
  final: boolean;
  /** Whether every resource has been read since the roll-ups became as they are in these verdicts. */
  swept(verdicts: Verdict[]): boolean;
}

/** After this long with no word of its part, an operator may clear an alarm. */
const SILENT_FOR = 5 * 60_000;
const ROLE_OF: Partial<Record<string, Role>> = {
  storage: 'drive',
  memory: 'memory',
  processor: 'processor',
  power: 'supply',
  cooling: 'fan',
};

const clearOf = ({ resource, type, qualifier }: Alarm, text: string): Clear => ({
  kind: 'clear',
  resource,
  type,
  qualifier,
  text,
});

/** By Trapline's own comparison. It takes two polls, since the server may just be switching off or on. */
const isLow = ({ compared, fault }: Verdict): boolean =>
  compared === true && fault?.threshold?.startsWith('lower') === true;

/** Turns what is known of a server into the changes that its alarms need. What is not known changes none. */
export class AlarmKeeper {
  readonly presence: Presence;
  readonly #context: DriverContext;
  readonly #policy: ServerPolicy;
  /** Since when nothing has been known of an alarm's part, by the part's id. */
  #silent = new Map<string, number>();
  /** Polls for which nothing that depends on parts is raised, since it lags behind a part's repair. */
  #lag = 0;
  /** The ids of the readings that were low in the last poll. */
  #low: ReadonlySet<string> = new Set();

  constructor(context: DriverContext, policy: ServerPolicy) {
    this.#context = context;
    this.#policy = policy;
    this.presence = new Presence(context.position('fitted') as Fitted | undefined);
  }

  review(tree: Tree, moment: Moment): Review {
    const before = this.#context.position('serial');
    const { items, serial = before } = tree;
    // What another server had is not missing from this one.
    if (before !== undefined && serial !== before) this.presence.fitted = {};
    const now = this.#context.clock.monotonic();
    const held = this.#context.activeAlarms().filter(({ sensor }) => sensor !== undefined);
    const heldOn = ({ ids }: Thing): Alarm[] =>
      held.filter(({ sensor }) => ids.includes(sensor as string));
    const verdicts = assess(items, {
      policy: this.#policy,
      crossed: (thing) => heldOn(thing)[0]?.threshold,
      standing: (things) => this.#standing(held, things),
    });
    const byId = new Map(
      verdicts.flatMap((verdict) => verdict.thing.ids.map((id) => [id, verdict] as const)),
    );
    const powered = isPowered(items);
    const departures = this.presence.update(
      byId,
      now,
      moment.final,
      ({ id, role }) =>
        (powered || role === 'supply') && (byId.has(id) || this.#isUnlisted(id, tree)),
    );

    const raises = departures.flatMap(({ id, role, name }): Condition[] => {
      const fault = this.#policy.fault(ROLES[role].kind, MISSING);
      const subject = {
        resource: resourceOf(this.#context.name, name),
        sensor: id,
        subsystem: subsystemOf({ id, role, name, owner: '', form: '' }),
      };
      return fault
        ? [{ ...conditionOf(subject, fault, `${name}: ${fault.problem}`), operatorClears: true }]
        : [];
    });
    const doubtful = Object.keys(this.presence.fitted).some(
      (id) => byId.has(id) && this.presence.doubts(id),
    );
    const repaired = held.some((alarm) => {
      const verdict = byId.get(alarm.sensor as string);
      return verdict?.health === 'ok' && this.#endOf(alarm, verdict);
    });
    if (repaired || doubtful || departures.length > 0) this.#lag = 2;
    const swept = moment.swept(verdicts);
    for (const verdict of verdicts) {
      const { thing, fault } = verdict;
      if (!fault || verdict.explained || thing.stale) continue;
      const own = heldOn(thing).filter(({ type }) => type !== PART_MISSING);
      const early = isDependent(thing) && (!swept || this.#lag > 0);
      if (
        own.length === 0 &&
        (early || (isLow(verdict) && !(moment.final && this.#low.has(thing.id))))
      )
        continue;
      raises.push(this.#continued(alarmOf(this.#context.name, verdict, fault, verdicts), own));
    }
    if (moment.final) {
      this.#lag = Math.max(0, this.#lag - 1);
      this.#low = new Set(verdicts.filter(isLow).map(({ thing }) => thing.id));
    }

    const raised = new Set(raises.map(keyOf));
    const silent = new Map<string, number>();
    const others = held
      .filter((alarm) => !raised.has(keyOf(alarm)))
      .flatMap((alarm): Observation[] => {
        const id = alarm.sensor as string;
        const ended = departures.some((each) => each.id === id)
          ? 'The part was taken out'
          : this.#endOf(alarm, byId.get(id));
        if (ended) return [clearOf(alarm, ended)];
        if (alarm.operatorClears) return [];
        silent.set(id, this.#silent.get(id) ?? now);
        const time = now - (silent.get(id) as number);
        if (
          !byId.has(id) &&
          time >= UNLISTED_FOR &&
          this.#isUnlisted(id, tree) &&
          !(id in this.presence.fitted)
        ) {
          return [clearOf(alarm, 'The BMC no longer lists this')];
        }
        // With the same severity and text it is a repeat, which notifies nobody.
        return time >= SILENT_FOR ? [{ ...alarm, kind: 'raise', operatorClears: true }] : [];
      });
    this.#silent = silent;
    const observations = [
      ...others,
      ...raises.map((each) => ({ kind: 'raise', ...each }) as const),
    ];
    return { verdicts, observations, positions: { fitted: this.presence.fitted, serial } };
  }

  /** The parts that have an alarm and cannot be seen. They still account for the roll-ups. */
  #standing(held: readonly Alarm[], things: ReadonlyMap<string, Thing>): Verdict[] {
    return held.flatMap(({ sensor: id = '', subsystem, type }): Verdict[] => {
      const seen = things.get(id);
      if (seen && type !== PART_MISSING && (seen.health !== 'unknown' || isDependent(seen)))
        return [];
      const role = ROLE_OF[subsystem ?? ''] ?? 'sensor';
      const groups = [id.replace(/\/Drives\/.*/, '')];
      return [
        {
          thing: seen ?? { id, ids: [id], role, name: '', owner: '', form: '', subsystem, groups },
          health: 'failed',
          standing: true,
        },
      ];
    });
  }

  /** An alarm keeps its name, and its text while the problem is the same, so that a poll changes nothing. */
  #continued(condition: Condition, held: readonly Alarm[]): Condition {
    const before = held.find(
      ({ type, qualifier }) => type === condition.type && qualifier === condition.qualifier,
    );
    if (!before) return condition;
    const { resource, text, threshold, specificProblem, backUp } = before;
    // The BMC's hysteresis keeps the health bad a little after the reading is back.
    const lingering = threshold && !condition.threshold && before.severity === condition.severity;
    const same = specificProblem === condition.specificProblem || lingering;
    return same
      ? { ...condition, resource, text, threshold, specificProblem, backUp }
      : { ...condition, resource };
  }

  /** The text of its clear, if the verdict shows that the alarm's fault is gone. */
  #endOf(alarm: Alarm, verdict: Verdict | undefined): string | undefined {
    if (!verdict || verdict.thing.stale || verdict.health === 'absent') return undefined;
    const { thing, health, compared, explained } = verdict;
    if (alarm.type === PART_MISSING) return `${thing.name}: Present again`;
    if (health === 'unknown' || (compared && !alarm.threshold)) return undefined;
    if (explained) return `${thing.name}: the part with the fault has its own alarm`;
    if (isFlagged(verdict) && verdict.fault) return `${thing.name}: now ${verdict.fault.problem}`;
    const { value, unit } = thing.measure ?? {};
    return `${thing.name}: ${alarm.specificProblem}, no longer${value == null ? '' : ` (reading ${value} ${unit})`}`;
  }

  /** Whether the service is known not to list it, as opposed to a resource above it being unreadable. */
  #isUnlisted(id: string, tree: Tree): boolean {
    return tree.all.every(({ uri, failure, triedAt, many, kind }) => {
      if (!failure) return triedAt > 0;
      const leadsOn = many || ['system', 'chassis', 'storage'].includes(kind);
      return !(
        id === uri ||
        id.startsWith(`${uri}#`) ||
        id.startsWith(`${uri}/`) ||
        (leadsOn && !failure.lasting)
      );
    });
  }
}
