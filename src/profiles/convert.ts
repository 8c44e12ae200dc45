/** Turns a message's fields into the model's values. Each gives undefined for what does not fit. */
import {
  EVENT_TYPES,
  type EventType,
  PROBABLE_CAUSES,
  type ProbableCause,
} from '../model/cause.ts';
import { SEVERITIES, type Severity } from '../model/severity.ts';

const SEVERITY_WORDS = new Map<string, Severity | 'cleared'>([
  ...SEVERITIES.map((severity) => [severity, severity] as const),
  ['cleared', 'cleared'],
  ['clear', 'cleared'],
]);

export function severityOf(word: string): Severity | 'cleared' | undefined {
  return SEVERITY_WORDS.get(word) ?? SEVERITY_WORDS.get(word.trim().toLowerCase());
}

function byNameOrNumber<Name extends string>(table: Record<Name, number>): Map<string, Name> {
  return new Map(
    (Object.entries(table) as [Name, number][]).flatMap(([name, number]) => [
      [name.toLowerCase(), name],
      [String(number), name],
    ]),
  );
}

const EVENT_TYPE_WORDS = byNameOrNumber(EVENT_TYPES);
const CAUSE_WORDS = byNameOrNumber(PROBABLE_CAUSES);

/** By name, or by IANA's number. */
export function eventTypeOf(word: string | undefined): EventType | undefined {
  return word === undefined ? undefined : EVENT_TYPE_WORDS.get(word.toLowerCase());
}

/** By name, or by IANA's number. */
export function probableCauseOf(word: string | undefined): ProbableCause | undefined {
  return word === undefined ? undefined : CAUSE_WORDS.get(word.toLowerCase());
}

export function numberOf(value: unknown): number | undefined {
  const numeric =
    typeof value === 'string' &&
    value.length <= 64 &&
    /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i.test(value);
  const number = numeric ? Number(value) : value;
  return typeof number === 'number' && Number.isFinite(number) ? number : undefined;
}

/** `1,234` is left alone: it is a thousand times more in one country than in another. */
const DECIMAL_COMMA = /^(?![+-]?[1-9]\d{0,2},\d{3}$)[+-]?(\d+|\d{1,3}(\.\d{3})+),\d+$/;

/** Also takes a decimal comma, as equipment with a European locale writes it. */
export function measurementOf(value: unknown): number | undefined {
  const text = typeof value === 'string' && value.length <= 64 ? value.trim() : '';
  return numberOf(DECIMAL_COMMA.test(text) ? text.replaceAll('.', '').replace(',', '.') : value);
}

export function booleanOf(value: unknown): boolean | undefined {
  if (typeof value === 'boolean') return value;
  if (typeof value === 'object') return undefined;
  if (/^(1|true|yes|on)$/i.test(String(value))) return true;
  return /^(0|false|no|off)$/i.test(String(value)) ? false : undefined;
}

const RFC_3339 = /^(\d{4})-(\d\d)-(\d\d)[T ]\d\d:\d\d:\d\d(\.\d{1,12})?(Z|[+-]\d\d:\d\d)$/i;
/** As seconds this is the year 5138; as milliseconds, 1973. */
const MILLISECONDS_FROM = 1e11;
const YEAR_10000 = Date.UTC(10_000, 0);

/** RFC 3339, or seconds or milliseconds since 1970. A time without a zone would be a guess. */
export function timeOf(value: unknown): number | undefined {
  const parts = typeof value === 'string' ? RFC_3339.exec(value) : null;
  if (parts) {
    // Date.parse takes 30 February for a day in March.
    const day = Number(parts[3]);
    if (
      day > 28 &&
      new Date(Date.UTC(Number(parts[1]), Number(parts[2]) - 1, day)).getUTCDate() !== day
    ) {
      return undefined;
    }
    const time = Date.parse(parts[0]);
    return Number.isNaN(time) ? undefined : time;
  }
  const number = numberOf(value);
  if (number === undefined || number < 0 || number >= YEAR_10000) return undefined;
  return Math.round(number < MILLISECONDS_FROM ? number * 1000 : number);
}
