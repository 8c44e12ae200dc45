import type { Actor, Alarm, Subject } from './alarm.ts';
import type { BackUp, ThresholdInfo } from './observation.ts';
import { cutToBytes, timestamp } from './text.ts';

/** What a notification says of its alarm or event beyond X.733's core. Times are RFC 3339 in UTC. */
export interface AlarmDetails {
  /** The site's source that reported it. */
  source?: string;
  qualifier?: string;
  /** When this occurrence began: the same from the raise to the clear. */
  raisedAt?: string;
  /** The id of the alarm that explains this one. */
  rootCause?: number;
  trend?: Alarm['trend'];
  threshold?: ThresholdInfo;
  /** The id of the reading behind it. */
  sensor?: string;
  /** Who set the operator state, with their note. */
  operator?: Actor & { time: string; text: string };
  /** Set if an operator cleared it. */
  clearedBy?: Actor;
  /** The equipment will never report it gone, so an operator may clear it. */
  operatorClears?: boolean;
  specificProblem?: string;
  repairAdvice?: string;
  backUp?: BackUp;
}

export const DETAIL_KEYS = [
  'source',
  'qualifier',
  'raisedAt',
  'rootCause',
  'trend',
  'threshold',
  'sensor',
  'operator',
  'clearedBy',
  'operatorClears',
  'specificProblem',
  'repairAdvice',
  'backUp',
] as const satisfies readonly (keyof AlarmDetails)[];

/** Only the details of something that holds more. */
export function pickDetails(from: AlarmDetails): AlarmDetails {
  const details: Record<string, unknown> = {};
  for (const key of DETAIL_KEYS) if (from[key] !== undefined) details[key] = from[key];
  return details;
}

/** SNMP's dates hold tenths of a second. */
export const toTenths = (ms: number): number => Math.floor(ms / 100) * 100;

const LONGEST_TEXT = 1024;
const cut = (text: string): string => cutToBytes(text, LONGEST_TEXT);
const actor = ({ user, system }: Actor): Actor => ({ user: cut(user), system: cut(system) });

/** As they cross to a manager: texts of up to 1,024 bytes, and times in tenths of a second. */
export function detailsOf(subject: Subject | Alarm): AlarmDetails {
  const { source, qualifier, threshold, sensor, specificProblem, repairAdvice } = subject;
  const details: AlarmDetails = { source, qualifier: cut(qualifier) };
  if (threshold) details.threshold = threshold;
  if (sensor) details.sensor = cut(sensor);
  if (specificProblem) details.specificProblem = cut(specificProblem);
  if (repairAdvice) details.repairAdvice = cut(repairAdvice);
  if (subject.backUp) details.backUp = subject.backUp;
  if (!('id' in subject)) return details;
  const { raisedAt, rootCause, trend, operator, clearedBy, operatorClears } = subject;
  details.raisedAt = timestamp(toTenths(raisedAt));
  if (rootCause !== undefined) details.rootCause = rootCause;
  if (trend) details.trend = trend;
  if (operator) {
    const time = timestamp(toTenths(operator.time));
    details.operator = { ...actor(operator), time, text: cut(operator.text) };
  }
  if (clearedBy) details.clearedBy = actor(clearedBy);
  if (operatorClears) details.operatorClears = true;
  return details;
}
