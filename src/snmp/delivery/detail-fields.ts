/** An alarm's details as varbinds. They follow the fields that every trap has, and only where set. */
import type { AlarmDetails } from '../../model/alarm-details.ts';
import { timestamp } from '../../model/text.ts';
import { decodeDateAndTime, encodeDateAndTime } from '../date-and-time.ts';
import type { Oid } from '../oid.ts';
import type { Varbind } from '../varbind.ts';
import { DIRECTION, FIELD, type Field, TREND } from './wire.ts';

/** Varbinds by their number in FIELD. */
export type Fields = readonly (Varbind | undefined)[];

export function textOf(found: Varbind | undefined): string {
  return found?.type === 'octets' ? found.value.toString() : '';
}

export function numberOf(found: Varbind | undefined): number | undefined {
  return typeof found?.value === 'number' ? found.value >>> 0 : undefined;
}

/** Reads an enumeration's value as its name. */
export function namer<Name extends string>(
  table: Record<Name, number>,
): (found: Varbind | undefined) => Name | undefined {
  const names = new Map(Object.entries(table).map(([name, n]) => [n, name as Name]));
  return (found: Varbind | undefined): Name | undefined => names.get(found?.value);
}

export function timeOf(found: Varbind | undefined): string | undefined {
  const ms = found?.value instanceof Buffer ? decodeDateAndTime(found.value) : undefined;
  return ms === undefined ? undefined : timestamp(ms);
}

const trendOf = namer(TREND);
const directionOf = namer(DIRECTION);

/** In groups that go or stay together, the most needed first. `time` is the notification's. */
export function detailVarbinds(
  oids: Record<Field, Oid>,
  details: AlarmDetails,
  time: number,
): Varbind[][] {
  const groups: Varbind[][] = [];
  const text = (field: Field, value: string | undefined): Varbind[] =>
    value ? [{ oid: oids[field], type: 'octets', value }] : [];
  const date = (field: Field, value: string): Varbind => ({
    oid: oids[field],
    type: 'octets',
    value: encodeDateAndTime(Date.parse(value)),
  });
  const integer = (field: Field, value: number): Varbind => ({
    oid: oids[field],
    type: 'integer',
    value,
  });
  const { raisedAt, rootCause, trend, threshold, operator, clearedBy } = details;
  if (raisedAt && Math.floor(Date.parse(raisedAt) / 100) !== Math.floor(time / 100))
    groups.push([date('raisedAt', raisedAt)]);
  groups.push(text('source', details.source), text('qualifier', details.qualifier));
  if (rootCause) groups.push([{ oid: oids.rootCause, type: 'gauge32', value: rootCause }]);
  if (trend) groups.push([integer('trend', TREND[trend])]);
  if (threshold) {
    groups.push([
      ...text('observed', String(threshold.observed)),
      ...text('threshold', String(threshold.threshold)),
      integer('direction', DIRECTION[threshold.direction]),
      ...text('unit', threshold.unit),
    ]);
  }
  if (operator) {
    groups.push([
      ...text('operator', operator.user),
      ...text('operatorSystem', operator.system),
      date('operatorTime', operator.time),
    ]);
    groups.push(text('note', operator.text));
  }
  if (clearedBy)
    groups.push([...text('clearedBy', clearedBy.user), ...text('clearedFrom', clearedBy.system)]);
  if (details.operatorClears) groups.push([integer('operatorClears', 1)]);
  groups.push(
    text('sensor', details.sensor),
    text('specificProblem', details.specificProblem),
    text('repairAdvice', details.repairAdvice),
  );
  if (threshold?.clearsAt !== undefined) groups.push(text('clearsAt', String(threshold.clearsAt)));
  if (details.backUp) {
    const { backedUp, object } = details.backUp;
    groups.push([integer('backedUp', backedUp ? 1 : 2), ...text('backUpObject', object)]);
  }
  return groups;
}

const TEXTS = ['source', 'qualifier', 'sensor', 'specificProblem', 'repairAdvice'] as const;

/** Adds what the fields hold to `details`. */
export function readDetails(fields: Fields, details: AlarmDetails): void {
  const text = (field: Field): string => textOf(fields[FIELD[field]]);
  for (const key of TEXTS) if (fields[FIELD[key]]) details[key] = text(key);
  const raisedAt = timeOf(fields[FIELD.raisedAt]);
  if (raisedAt) details.raisedAt = raisedAt;
  const rootCause = numberOf(fields[FIELD.rootCause]);
  if (rootCause) details.rootCause = rootCause;
  const trend = trendOf(fields[FIELD.trend]);
  if (trend) details.trend = trend;
  const direction = directionOf(fields[FIELD.direction]);
  if (direction) {
    const [observed, threshold] = [Number(text('observed')), Number(text('threshold'))];
    const unit = text('unit');
    if (Number.isFinite(observed + threshold))
      details.threshold = { observed, threshold, direction, ...(unit && { unit }) };
  }
  const clearsAt = Number.parseFloat(text('clearsAt'));
  if (details.threshold && Number.isFinite(clearsAt)) details.threshold.clearsAt = clearsAt;
  if (fields[FIELD.backedUp]) {
    const object = text('backUpObject');
    details.backUp = { backedUp: fields[FIELD.backedUp]?.value === 1, ...(object && { object }) };
  }
  const time = timeOf(fields[FIELD.operatorTime]);
  if (time) {
    const [user, system] = [text('operator'), text('operatorSystem')];
    details.operator = { user, system, time, text: text('note') };
  }
  if (fields[FIELD.clearedBy])
    details.clearedBy = { user: text('clearedBy'), system: text('clearedFrom') };
  if (fields[FIELD.operatorClears]?.value === 1) details.operatorClears = true;
}
