/** Drafts a profile from a walk. It states its own OIDs and labels, so it runs without the MIBs. */
import { plainWords } from '../../src/profiles/maps.ts';
import { type Lookup, scalarText } from '../../src/profiles/template.ts';
import type { MibObject, Mibs } from './mib/load.ts';
import { objectIdOf, SYS_DESCR, SYS_OBJECT_ID, textOf, UNKNOWN_DEVICE } from './recognition.ts';
import { fieldOf } from './values.ts';
import { parseWalk, type Walked } from './walk-file.ts';

const MOST_OBJECTS = 1000;
const MOST_PER_RULE = 24;
const WIDTH = 100;
const VENDORS = '1.3.6.1.4.1.';
/** Net-SNMP's own objects describe the agent's host, and not the equipment. */
const AGENTS = /^1\.3\.6\.1\.4\.1\.(2021|8072)\./;
/** Secrets and settings are never worth a reading, and a walk's must not be copied into a file. */
const PRIVATE = /passw|communit|secret|key$|phrase/i;
const FAULT = /alarm|fail|fault|error|critical|major|minor|warning|lost|loss|bad|raised/i;
const NO_FAULT = /^(no|not|non)(?![a-z])|clear|inactive|disabled|ok$|normal/i;

/** By a MIB's UNITS or, failing that, by a word of the name. The first that fits is taken. */
const KINDS: readonly [like: string, units: RegExp, name: RegExp][] = [
  ['rx-level', /dbm/i, /rssi|rsl|(rx|receive|input) (level|power) dbm|rx level/i],
  ['quality', /db/i, /snr|mse|cinr/i],
  ['celsius', /cel[sc]|centig|deg|°|^c\b/i, /\btemp/i],
  ['voltage', /volt|(\b|\d|m)v(ac|dc)?\b/i, /volt/i],
  ['current', /amp|(\b|\d|m)a\b/i, /current$/i],
  ['power', /watt|(\b|\d|m)w\b/i, /watts/i],
  ['frequency', /^[\d. ]*(hz|hertz)/i, /(?!)/],
  ['percent', /%|percent/i, /percent/i],
];

/** A scalar or a column, with the values that the walk has of it. */
interface Found {
  name: string;
  oid: string;
  object: MibObject | undefined;
  values: Walked[];
  /** The table's entry, or the empty string for a scalar. */
  table: string;
}

const quoted = (text: string): string =>
  /^[\w$][\w $./()-]*$/.test(text) && !text.endsWith(' ') ? text : JSON.stringify(text);
const comment = (text: string): string =>
  text
    .replace(/[\p{C}\s]+/gu, ' ')
    .trim()
    .slice(0, 40);
const parentOf = (oid: string): string => oid.slice(0, oid.lastIndexOf('.'));

function wrapped(start: string, items: readonly string[], end: string): string[] {
  const lines = [start];
  for (const [at, item] of items.entries()) {
    const piece = at < items.length - 1 ? `${item},` : item + end;
    if (at > 0 && (lines.at(-1) as string).length + piece.length >= WIDTH)
      lines.push(`          ${piece}`);
    else lines.push(`${lines.pop()}${at > 0 ? ' ' : ''}${piece}`);
  }
  return lines;
}

/** Without a MIB: a scalar ends in 0, and a column is the arc after a table's entry, which is 1. */
function guessObject(oid: string, all: ReadonlySet<string>): string {
  const arcs = oid.split('.');
  if (arcs.at(-1) === '0') return parentOf(oid);
  for (let at = arcs.length - 3; at > 7; at--) {
    if (arcs[at] !== '1') continue;
    const column = Number(arcs[at + 1]);
    const beside = (other: number): boolean => all.has(arcs.with(at + 1, String(other)).join('.'));
    if (beside(column + 1) || beside(column - 1)) return arcs.slice(0, at + 2).join('.');
  }
  return parentOf(oid);
}

function objectsIn(values: readonly Walked[], mibs: Mibs): Found[] {
  const leaves = new Map(
    mibs.objects.filter(({ definition }) => definition?.syntax).map((each) => [each.oid, each]),
  );
  const all = new Set(values.map(({ oid }) => oid));
  const found = new Map<string, Found>();
  const names = new Set<string>();
  for (const value of values) {
    let named = value.oid;
    while (named.includes('.') && !leaves.has(named)) named = parentOf(named);
    // A table or row is no object: the MIB is older than the device.
    const leaf = leaves.get(named);
    const object =
      leaf?.definition?.members || leaf?.definition?.syntax?.base === 'SEQUENCE' ? undefined : leaf;
    const oid = object?.oid ?? guessObject(value.oid, all);
    if (oid === value.oid) continue;
    if (!found.has(oid)) {
      const numbered = `object_${oid.split('.').slice(7).join('_')}`;
      const wanted = object?.name.replaceAll('-', '_') ?? numbered;
      const name = names.has(wanted) ? `${wanted}_${found.size}` : wanted;
      names.add(name);
      const row = leaves.get(parentOf(oid))?.definition?.members !== undefined;
      found.set(oid, {
        name,
        oid,
        object,
        values: [],
        table: row || value.oid !== `${oid}.0` ? parentOf(oid) : '',
      });
    }
    found.get(oid)?.values.push(value);
  }
  return [...found.values()];
}

const isNumberInText = ({ value }: Walked): boolean =>
  Buffer.isBuffer(value) &&
  /^ ?[+-]?\d{1,9}([.,]\d+)? ?[a-z%]{0,4}$/i.test(value.toString('latin1'));

const suffixOf = (found: Walked | undefined): string =>
  found && isNumberInText(found) ? String(found.value).replace(/^[^a-z%]*/i, '') : '';

/** Numbers and states that the device measures. Settings, indexes, counters and text are left out. */
function isWorthReading({ name, object, values }: Found): boolean {
  const { access = 'read-only' } = object?.definition ?? {};
  if (access !== 'read-only' || /index$/i.test(name) || PRIVATE.test(name)) return false;
  if (object?.labels ?? object?.bits) return true;
  return values.some(
    (each) => /^(INTEGER|Gauge32|Unsigned32|Opaque)$/.test(each.type) || isNumberInText(each),
  );
}

function objectLines({ name, oid, object, values }: Found): string[] {
  const labels = Object.entries(object?.labels ?? object?.bits ?? {}).map(
    ([number, label]) => `${number}: ${quoted(label)}`,
  );
  if (labels.length > 0) {
    return wrapped(
      `  ${name}: { oid: ${oid}, ${object?.bits ? 'bits' : 'labels'}: { `,
      labels,
      ' } }',
    );
  }
  return [`  ${name}: ${values.some(isNumberInText) ? `{ oid: ${oid}, syntax: number }` : oid}`];
}

function titleOf({ name, object, oid }: Found): string {
  const words = object ? plainWords(name) : `Value ${oid.split('.').slice(7).join('.')}`;
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** From a DISPLAY-HINT such as `d-2`, or UNITS such as `0.1 V`, `1/100 Volt` and `mV`. */
function scaleOf({ hint = '' }: MibObject, units: string): number | undefined {
  const places = /^d-(\d)$/.exec(hint)?.[1];
  if (places) return Number(`1e-${places}`);
  const [, divisor, factor = '1'] = /^(?:1\/(10+)|([\d.]+))?/.exec(units) ?? [];
  const prefix = /milli|(\b|\d)m[VAW]\b/.test(units)
    ? 1000
    : /deci(?!b)|tenth/i.test(units)
      ? 10
      : 1;
  const scale = Number(factor) / Number(divisor ?? 1) / prefix;
  return scale === 1 || !(scale > 0) ? undefined : scale;
}

function readingLine(found: Found): string {
  const { name, object, values } = found;
  const title = titleOf(found);
  const units = object?.definition?.units ?? values[0]?.label ?? suffixOf(values[0]);
  const isState = object?.labels ?? object?.bits;
  const kind =
    KINDS.find(([, pattern]) => pattern.test(units)) ??
    (units ? undefined : KINDS.find(([, , pattern]) => pattern.test(title)));
  const scale = !isState && kind && object && scaleOf(object, units);
  const keys = [
    `name: ${quoted(title)}`,
    ...(isState ? ['like: state'] : kind ? [`like: ${kind[0]}`] : []),
    `value: $${name}`,
    ...(scale ? [`scale: ${scale}`] : []),
  ];
  const now = scalarText(fieldOf(values[0] as Walked, object, (oid) => oid)) ?? '';
  return `      - { ${keys.join(', ')} } # ${comment(now) || 'empty'}`;
}

/** Only for labels that name a fault, so that the draft invents no alarm. */
function alarmLines(found: Found, kinds: Lookup | undefined): string[] {
  const labels = Object.values(found.object?.labels ?? {});
  const faults = labels.filter((label) => FAULT.test(label) && !NO_FAULT.test(plainWords(label)));
  if (faults.length === 0 || faults.length === labels.length || labels.length > 24) return [];
  if (/severity|type|mode|cause|level$/i.test(found.name)) return [];
  const title = titleOf(found);
  const keys = [
    `code: ${kinds?.(title) ?? 'equipment'}`,
    `text: ${quoted(`${title} is \${state:words}`)}`,
  ];
  return wrapped(
    `      - { state: $${found.name}, fault: [`,
    [...faults.map(quoted).with(-1, `${quoted(faults.at(-1) as string)}]`), ...keys],
    ' }',
  );
}

function ruleLines(
  group: readonly Found[],
  entries: ReadonlyMap<string, string>,
  kinds: Lookup | undefined,
): string[] {
  const { table = '' } = group[0] ?? {};
  const entry =
    entries.get(table)?.replace(/(Table)?(Entry|Record)$/, '') ??
    `table-${table.split('.').slice(7).join('-')}`;
  const alarms = group.flatMap((found) => alarmLines(found, kinds));
  return [
    ...(table
      ? [
          ...wrapped(
            '  - walk: [',
            group.map(({ name }) => name),
            ']',
          ),
          `    resource: ${entry}/$index`,
          `    label: ${plainWords(entry)} $index`,
        ]
      : wrapped(
          '  - get: [',
          group.map(({ name }) => `${name}.0`),
          ']',
        )),
    ...(alarms.length > 0 ? ['    list: whole', '    raise:', ...alarms] : []),
    '    reading:',
    ...group.map(readingLine),
    '',
  ];
}

/** The lines of the profile, or why there is none. `kinds` gives the library's code for a name. */
export function draftProfile(
  text: string,
  mibs: Mibs,
  kinds: Lookup | undefined,
): string[] | string {
  const oids = new Map(mibs.objects.map(({ name, oid }) => [name, oid]));
  const { values, unknown } = parseWalk(text, (written) => {
    const [first = '', ...rest] = written.replace(/^\.|^[\w-]+::/, '').split('.');
    const oid = [oids.get(first) ?? first, ...rest].join('.');
    return /^\d+(\.\d+)+$/.test(oid) ? oid : undefined;
  });
  const [unnamed] = unknown.values();
  const remedy = unnamed
    ? `${unknown.size} name(s) such as ${comment(unnamed)} are in no MIB; give --mibs, or walk with -On`
    : 'make it with "snmpwalk -On -v2c -c COMMUNITY HOST .1"';
  if (values.length === 0) return `this is not the output of snmpwalk; ${remedy}`;
  const own = values.filter(({ oid }) => oid.startsWith(VENDORS) && !AGENTS.test(oid));
  const worthwhile = objectsIn(own, mibs).filter(isWorthReading);
  const objects = worthwhile.slice(0, MOST_OBJECTS);
  const groups = new Map<string, Found[][]>();
  for (const found of objects) {
    const chunks = groups.get(found.table) ?? [[]];
    if (chunks.at(-1)?.length === MOST_PER_RULE) chunks.push([]);
    chunks.at(-1)?.push(found);
    groups.set(found.table, chunks);
  }
  const at = (oid: string): Walked | undefined => values.find((each) => each.oid === oid);
  const sysObjectID = objectIdOf(at(SYS_OBJECT_ID))?.match(/^[\d.]+$/)?.[0];
  const entries = new Map(mibs.objects.map(({ oid, name }) => [oid, name]));
  const notes = [
    'A draft. Delete what you do not need, check each scale against the device, and give plain names.',
    'Each reading ends with the raw value that the walk had. Then try it on the walk:',
    '  trapline profile try ./this.yaml WALK',
    ...(own.length === 0
      ? [`The walk has no vendor's objects; ${remedy}`]
      : unnamed
        ? [remedy]
        : []),
    ...(worthwhile.length > objects.length
      ? [`Only the first ${MOST_OBJECTS} of ${worthwhile.length} objects are here.`]
      : []),
    ...mibs.skipped.map((problem) => `Not loaded: ${problem.replace(/\p{C}/gu, ' ')}`),
  ];
  const rules = [...groups.values()].flat().flatMap((group) => ruleLines(group, entries, kinds));
  return [
    ...notes.map((note) => `# ${note}`),
    `description: ${JSON.stringify(textOf(at(SYS_DESCR))?.replace(/[\p{C}\s]+/gu, ' ') ?? 'An SNMP device')}`,
    `extends: ${UNKNOWN_DEVICE}`,
    ...(sysObjectID ? [`# Its sysObjectID is ${sysObjectID}.`] : []),
    ...(objects.length > 0
      ? ['', 'objects:', ...objects.flatMap(objectLines), '', 'messages:', ...rules.slice(0, -1)]
      : []),
  ];
}
