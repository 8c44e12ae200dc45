/** The numbers of TRAPLINE-MIB that both ends of delivery use, below the root R. */
import type { OperatorState } from '../../model/alarm.ts';
import type { Oid } from '../oid.ts';

/** The `f` of a notification's varbind `R.1.5.f.0`. */
export const FIELD = {
  trapNum: 1,
  managerIndex: 2,
  epoch: 3,
  ackedThrough: 4,
  site: 5,
  alarmId: 6,
  resource: 7,
  type: 8,
  severity: 9,
  eventType: 10,
  probableCause: 11,
  time: 12,
  text: 13,
  raw: 14,
  kind: 15,
  dropped: 16,
  lastTrapNum: 17,
  operatorState: 18,
  seq: 19,
  id: 20,
  run: 21,
  source: 22,
  qualifier: 23,
  raisedAt: 24,
  rootCause: 25,
  trend: 26,
  observed: 27,
  threshold: 28,
  direction: 29,
  unit: 30,
  operator: 31,
  operatorSystem: 32,
  operatorTime: 33,
  note: 34,
  clearedBy: 35,
  clearedFrom: 36,
  operatorClears: 37,
  sensor: 38,
  specificProblem: 39,
  repairAdvice: 40,
  bundle: 41,
  receipt: 42,
  clearsAt: 60,
  backedUp: 61,
  backUpObject: 62,
} as const;
export type Field = keyof typeof FIELD;
export const LAST_FIELD = Math.max(...Object.values(FIELD));

/** The `c` of a manager's row `R.1.2.1.c.i`. */
export const COLUMN = {
  name: 2,
  state: 3,
  lastTrapNum: 4,
  ackedThrough: 5,
  ackOne: 6,
  backlog: 7,
  replayFrom: 8,
  ackEpoch: 9,
  heartbeat: 10,
  receipt: 11,
  latestId: 12,
} as const;
export type Column = keyof typeof COLUMN;

/** The `n` of the notification `R.0.n` that holds many. */
export const BUNDLE_NUMBER = 9;
/** The column of `R.1.7` that holds the details that have none of their own. */
export const DETAILS_COLUMN = 15;

export const ROW_STATE = { active: 1, idle: 2 } as const;

export const TREND = { moreSevere: 1, noChange: 2, lessSevere: 3 } as const;
export const DIRECTION = { up: 1, down: 2 } as const;

export const OPERATOR_STATE = { none: 1, ack: 2, closed: 3 } as const satisfies Record<
  OperatorState,
  number
>;

export const fieldOid = (root: Oid, field: Field): Oid => [...root, 1, 5, FIELD[field], 0];
export const siteNameOid = (root: Oid): Oid => [...root, 1, 1, 1, 0];
/** A manager's answer to `trapline doctor`, under the default root whatever the site's. */
export const STANDING_OID: Oid = [1, 3, 6, 1, 4, 1, 32473, 1, 1, 5, 43, 0];
/** The bits of that answer: what the manager takes the asker's community or user for. */
export const STANDING = { notifies: 1, confirms: 2, asksNobody: 4, asUser: 8 } as const;
export const epochOid = (root: Oid): Oid => [...root, 1, 1, 2, 0];

export function columnOid(root: Oid, column: Column, managerIndex: number): Oid {
  return [...root, 1, 2, 1, COLUMN[column], managerIndex];
}

/** The columns of `R.1.7` that a line-up reads, by the field that each stands for. */
export const REPORTED_COLUMNS = {
  resource: 2,
  type: 3,
  severity: 4,
  text: 5,
  source: 6,
  qualifier: 7,
  eventType: 8,
  probableCause: 9,
  raisedAt: 10,
  time: 11,
  operatorState: 12,
  rootCause: 14,
} as const satisfies Partial<Record<Field, number>>;
