import { compileMatch, describeMatch } from '../filters/match.ts';
import type { Actor, Alarm, OperatorAction, OperatorState } from '../model/alarm.ts';
import { EARLIEST_PLAUSIBLE_TIME } from '../model/clock.ts';
import { TraplineError } from '../model/errors.ts';
import type { Match } from '../model/match.ts';
import type { Transaction } from '../model/storage.ts';
import { cutToBytes } from '../model/text.ts';
import { amended, type Entry } from './entry.ts';
import type { AlarmList } from './list.ts';
import { recordOf } from './log.ts';
import { readText } from './sanitise.ts';

export interface PurgeFilter {
  match: Match;
  clearance: 'cleared' | 'active' | 'any';
  /** Milliseconds since the latest raise, change or clear. */
  olderThan?: number;
  operatorState?: readonly OperatorState[];
}

const ACTIONS = { none: 'unack', ack: 'ack', closed: 'close' } as const;
const NAME_BYTES = 128;

export function boundedActor({ user, system }: Actor): Actor {
  return { user: cutToBytes(user, NAME_BYTES), system: cutToBytes(system, NAME_BYTES) };
}

/** The operator's and the administrator's life cycles of RFC 8632. */
export class Operations {
  readonly #list: AlarmList;

  constructor(list: AlarmList) {
    this.#list = list;
  }

  /** The listed entry of this id. */
  entry(id: number): Entry {
    const entry = this.#list.store.get(id);
    if (entry && !entry.notAlarmed) return entry;
    throw new TraplineError('not-found', `there is no alarm ${id}; see "trapline alarms --all"`);
  }

  setOperatorState(
    tx: Transaction,
    id: number,
    state: OperatorState,
    actor: Actor,
    text = '',
  ): Alarm {
    const before = this.entry(id);
    const operator = this.#action(actor, text);
    if (before.alarm.operatorState === state) {
      // A resent request changes nothing, but new words are kept.
      const news = operator.text !== '' && operator.text !== before.alarm.operator?.text;
      return news ? this.comment(tx, id, actor, text) : before.alarm;
    }
    const alarm = amended(before.alarm, { operatorState: state, operator });
    const rule = before.rule?.frozen
      ? { ...before.rule, frozen: { ...before.rule.frozen, operatorState: state, operator } }
      : before.rule;
    const entry = amended(before, { alarm, rule });
    const list = this.#list;
    list.store.put(tx, entry);
    list.updates.add(tx, id);
    list.recordAction(tx, alarm, ACTIONS[state], operator);
    const notification = { kind: 'operatorState', time: operator.time, alarm } as const;
    list.changes.add(tx, notification);
    list.forwarder.operatorAction(tx, entry, notification);
    return alarm;
  }

  clear(tx: Transaction, id: number, actor: Actor, text = ''): Alarm {
    const entry = this.entry(id);
    if (!entry.alarm.operatorClears) {
      const message = `alarm ${id} clears when ${entry.alarm.source} reports the fault gone; acknowledge, close or shelve it instead`;
      throw new TraplineError('conflict', message);
    }
    if (entry.alarm.cleared) return entry.alarm;
    const action = this.#action(actor, text);
    const state = entry.alarm.operatorState;
    this.#list.history.addOperatorChange(tx, id, { ...action, action: 'clear', state });
    this.#list.clear(tx, entry, action.text, { time: action.time }, boundedActor(actor));
    return this.entry(id).alarm;
  }

  comment(tx: Transaction, id: number, actor: Actor, text: string): Alarm {
    const entry = this.entry(id);
    if (text.trim() === '') throw new TraplineError('invalid', 'the comment is empty; give a text');
    const { alarm } = entry;
    const comment = this.#action(actor, text);
    this.#list.recordAction(tx, alarm, 'comment', comment);
    const notification = { kind: 'comment', time: comment.time, alarm, comment } as const;
    this.#list.changes.add(tx, notification);
    this.#list.forwarder.operatorAction(tx, entry, notification);
    return alarm;
  }

  /** The entries that a purge would take. */
  purgeable({ match, clearance, olderThan, operatorState }: PurgeFilter): Entry[] {
    const { store, context } = this.#list;
    if (olderThan !== undefined && context.clock.now() < EARLIEST_PLAUSIBLE_TIME) return [];
    const latest = olderThan === undefined ? Infinity : context.journal.steady() - olderThan;
    const fits = compileMatch(match);
    const found: Entry[] = [];
    for (const entry of store.entries()) {
      const { alarm } = entry;
      if (clearance !== 'any' && alarm.cleared !== (clearance === 'cleared')) continue;
      if (entry.changedSteady > latest || !fits(alarm)) continue;
      if (operatorState?.includes(alarm.operatorState) ?? true) found.push(entry);
    }
    return found;
  }

  /** Without an actor it is the gateway's own housekeeping. */
  purge(tx: Transaction, ids: readonly number[], actor?: Actor): void {
    const list = this.#list;
    list.forwarder.sweep(tx, () => {
      for (const id of ids) {
        const entry = list.store.get(id) as Entry;
        list.purge(tx, entry);
        const record = recordOf('purged', entry.alarm, entry.alarm.text);
        list.log.add(tx, list.context.clock.now(), {
          ...record,
          ...(actor && boundedActor(actor)),
        });
      }
    });
  }

  /** Returns how many alarms lost history. */
  compress(tx: Transaction, match: Match, actor: Actor): number {
    const { store, history } = this.#list;
    const fits = compileMatch(match);
    let count = 0;
    for (const entry of store.entries())
      if (fits(entry.alarm) && history.compress(tx, entry)) count++;
    this.audit(tx, actor, `Compressed the history of ${count} alarm(s): ${describeMatch(match)}`);
    return count;
  }

  audit(tx: Transaction, actor: Actor, text: string, source?: string): void {
    this.#list.audit(tx, boundedActor(actor), readText(text) ?? '', source);
  }

  #action(actor: Actor, text: string): OperatorAction {
    return {
      ...boundedActor(actor),
      time: this.#list.context.clock.now(),
      text: readText(text) ?? '',
    };
  }
}
