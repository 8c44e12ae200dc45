import * as z from 'zod';
import type { ActionRequest } from '../../http/remote.ts';
import type { Actor } from '../../model/alarm.ts';
import type { Clock } from '../../model/clock.ts';
import type { SqlStorage, Transaction } from '../../model/storage.ts';
import { timestamp } from '../../model/text.ts';

export const ACTION_STATES = ['pending', 'applied', 'refused', 'outdated', 'cancelled'] as const;
export type ActionState = (typeof ACTION_STATES)[number];

export const actionSchema = z.object({
  id: z.int(),
  time: z.iso.datetime(),
  site: z.string().optional(),
  user: z.string(),
  system: z.string(),
  action: z.string().describe('Such as ack or out-of-service; "audit" for a change of the manager'),
  alarmId: z.int().optional(),
  subject: z.string().describe('What it concerns, in words'),
  text: z.string().describe("The operator's note or reason"),
  state: z.enum(ACTION_STATES),
  reason: z.string().optional().describe('Why it is not applied'),
  endedAt: z.iso.datetime().optional(),
});
export type ActionJson = z.output<typeof actionSchema>;

export interface Action extends ActionJson {
  /** While it is pending: what to send, and when it was asked for in steady time. */
  order?: { request: Omit<ActionRequest, 'age'>; askedAt: number };
}

export interface ActionFilter {
  site?: string;
  state?: readonly ActionState[];
  before?: number;
  limit: number;
}

const MOST_KEPT = 200_000;

export function actionJson({ order: _, ...json }: Action): ActionJson {
  return json;
}

/** Who did what at the manager, and what came of it. */
export class ActionLog {
  readonly #store: SqlStorage;
  readonly #clock: Clock;

  constructor(store: SqlStorage, clock: Clock) {
    this.#store = store;
    this.#clock = clock;
  }

  add(tx: Transaction, fields: Omit<Action, 'id' | 'time'>): Action {
    const record = { time: timestamp(this.#clock.now()), ...fields };
    const { lastInsertRowid } = this.#store
      .sql('INSERT INTO actions VALUES (NULL, ?, ?, ?)')
      .run(tx, record.site ?? '', record.state, JSON.stringify(record));
    const id = Number(lastInsertRowid);
    if (id % 1000 === 0) {
      this.#store
        .sql("DELETE FROM actions WHERE id <= ? AND +state != 'pending'")
        .run(tx, id - MOST_KEPT);
    }
    return { id, ...record };
  }

  /** Records a change that the manager makes itself. */
  audit(tx: Transaction, actor: Actor, subject: string, site?: string): void {
    this.add(tx, { ...actor, site, action: 'audit', subject, text: '', state: 'applied' });
  }

  end(tx: Transaction, action: Action, state: ActionState, reason?: string): ActionJson {
    const ended = { ...actionJson(action), state, reason, endedAt: timestamp(this.#clock.now()) };
    this.#store
      .sql('UPDATE actions SET state = ?, record = ? WHERE id = ?')
      .run(tx, state, JSON.stringify(ended), action.id);
    return ended;
  }

  /** Newest first. */
  list({ site, state, before = Number.MAX_SAFE_INTEGER, limit }: ActionFilter): Action[] {
    // One state at a time, so that an index gives each in order.
    const pages = (state ?? [undefined]).flatMap((each) => {
      const tests = [site !== undefined && 'site = ?', each && 'state = ?', 'id < ?'];
      const values = [site, each, before, limit].filter((value) => value !== undefined);
      const where = tests.filter(Boolean).join(' AND ');
      return this.#store
        .sql<{ id: number; record: string }>(
          `SELECT id, record FROM actions WHERE ${where} AND json_valid(record) ORDER BY id DESC LIMIT ?`,
        )
        .all(...values);
    });
    return pages
      .sort((a, b) => b.id - a.id)
      .slice(0, limit)
      .map(({ id, record }) => ({ id, ...JSON.parse(record) }));
  }
}
