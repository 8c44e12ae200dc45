/** Reads what Net-SNMP's `snmpwalk` and `snmpget` print, and snmpsim's recordings. */
import { type Binding, valueOfOpaque } from './values.ts';

export interface Walked extends Binding {
  /** From 0. */
  line: number;
  /** As printed: `INTEGER`, `STRING`, `Gauge32`... */
  type: string;
  /** What Net-SNMP added from a MIB: an enumeration's label, or units. */
  label?: string | undefined;
}

export interface Walk {
  values: Walked[];
  /** Names that no OID is known for, by line. */
  unknown: Map<number, string>;
}

const PRINTED = /^(\.?[\w-]+(?:::[\w-]+)?(?:\.(?:\d+|"[^"]*"|'[^']*'|[a-z][\w-]*))*) = (.*)$/;
const RECORDED = /^(\d+(?:\.\d+)+)\|(\d+)([xe]?)\|(.*)$/;
const TYPED = /^(?:Wrong Type \(should be [^)]*\): )?([A-Z][\w -]*):(?: (.*))?$/s;
const NO_VALUE = /^(No Such (Object|Instance)|No more variables)/;
const RECORDED_TYPES: Readonly<Record<string, string>> = {
  2: 'INTEGER',
  4: 'STRING',
  6: 'OID',
  64: 'IpAddress',
  65: 'Counter32',
  66: 'Gauge32',
  67: 'Timeticks',
  68: 'Opaque',
  70: 'Counter64',
};

export const isWalkLine = (line: string): boolean => PRINTED.test(line) || RECORDED.test(line);

/** Net-SNMP prints text in an index in quotes: double ones stand for a length before it. */
function withArcs(name: string): string {
  return name.replace(/(["'])(.*?)\1/g, (_, quote: string, text: string) =>
    [...(quote === '"' ? [text.length] : []), ...Buffer.from(text)].join('.'),
  );
}

type OidOf = (name: string) => string | undefined;
type Read = Omit<Walked, 'oid' | 'line'>;

function printedValue(printed: string, oidOf: OidOf): Read {
  const [, type = '', text = ''] = TYPED.exec(printed) ?? [undefined, undefined, printed];
  const hex = (digits: string): Buffer => Buffer.from(digits.replace(/\s/g, ''), 'hex');
  if (printed === 'NULL') return { type: 'NULL', value: null };
  if (type === 'Hex-STRING' || type === 'OPAQUE') return { type: 'STRING', value: hex(text) };
  if (type === 'BITS') return { type, value: Buffer.from(text.replace(/\s+/g, ' ').trim()) };
  if (type === 'OID') {
    const oid = oidOf(withArcs(text));
    return { type, value: oid ? { oid } : text.replace(/^[\w-]+::/, '') };
  }
  if (type === 'Opaque') return { type, value: Number(text.replace(/^\w+: /, '')) };
  if (type === 'Timeticks') return { type, value: Number(/\d+/.exec(text)?.[0]) };
  if (type === 'Counter64' || type === 'IpAddress')
    return { type, value: text.split(' ')[0] ?? '' };
  const number = /^(?:([\w-]+)\((-?\d+)\)|(-?[\d.]+))(?: (.*))?$/.exec(text);
  if (number && type !== 'STRING') {
    // A DISPLAY-HINT puts a point into what the agent sent as an integer.
    const value = Number(number[2] ?? number[3]?.replace('.', ''));
    return { type: type || 'INTEGER', value, label: number[1] ?? number[4] };
  }
  const quoted = /^"(.*)"(?: [^"]*)?$/s.exec(text)?.[1]?.replace(/\\(["\\])/g, '$1');
  return { type: 'STRING', value: Buffer.from(quoted ?? text) };
}

function recordedValue(tag: string, form: string, text: string): Read {
  const type = RECORDED_TYPES[tag] ?? 'NULL';
  const unescaped = (): string =>
    text.replace(/\\x([\da-f]{2})/gi, (_, code: string) =>
      String.fromCharCode(Number(`0x${code}`)),
    );
  const bytes =
    form === 'e' ? Buffer.from(unescaped(), 'latin1') : Buffer.from(text, form ? 'hex' : 'utf8');
  if (type === 'NULL') return { type, value: null };
  if (type === 'STRING') return { type, value: bytes };
  if (type === 'Opaque') return { type, value: valueOfOpaque(bytes) };
  if (type === 'OID') return { type, value: { oid: text.replace(/^\./, '') } };
  if (type === 'IpAddress') return { type, value: form ? bytes.join('.') : text };
  return { type, value: type === 'Counter64' ? text : Number(text) };
}

export function parseWalk(text: string, oidOf: OidOf): Walk {
  const walk: Walk = { values: [], unknown: new Map() };
  const lines = text.split(/\r*\n|\r/);
  for (const [line, first] of lines.entries()) {
    const [, recorded, tag = '', form = '', stored = ''] = RECORDED.exec(first) ?? [];
    if (recorded) walk.values.push({ oid: recorded, line, ...recordedValue(tag, form, stored) });
    const [, name, start = ''] = PRINTED.exec(first) ?? [];
    if (name === undefined || NO_VALUE.test(start)) continue;
    // Only octets go on over several lines.
    let printed = start;
    const folds = /^(Hex-STRING|BITS|OPAQUE): |^STRING: "/.test(start);
    for (let next = line + 1; folds && next < lines.length; next++) {
      const more = lines[next] as string;
      const open = start.startsWith('STRING')
        ? !/^STRING: ".*(?<!\\)"/s.test(printed)
        : /^[\dA-F]{2}( |$)/.test(more);
      if (!open || isWalkLine(more) || printed.length > 65_536) break;
      printed += `\n${more}`;
    }
    const oid = oidOf(withArcs(name));
    if (oid) walk.values.push({ oid, line, ...printedValue(printed.trimEnd(), oidOf) });
    else walk.unknown.set(line, name);
  }
  return walk;
}
