/** A body with `{{field}}` in it. Each value is escaped for the body's type, so it stays text. */
import { BadValue } from '../../config/values.ts';
import type { PublishedNotification } from '../../model/published.ts';
import { printable } from '../../model/text.ts';
import { actionOf, summaryOf } from '../wording.ts';

export type Template = (notification: PublishedNotification) => string;
type Filter = (text: string) => string;

const NUMBERS = ['seq', 'alarmId'] as const;
const PLAIN = [
  ...NUMBERS,
  ...(['id', 'kind', 'time', 'site', 'source', 'resource', 'type', 'qualifier'] as const),
  ...(['severity', 'text', 'eventType', 'probableCause', 'specificProblem'] as const),
  ...(['repairAdvice', 'raisedAt', 'operatorState'] as const),
];

const FIELDS = new Map<string, Template>([
  ...PLAIN.map((field): [string, Template] => [field, (each) => String(each[field] ?? '')]),
  ['summary', summaryOf],
  ['action', actionOf],
  ['key', ({ site, alarmId, id, seq }) => `${site}/${alarmId || (id ?? seq)}`],
]);

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

const FILTERS = new Map<string, (words: string[]) => Filter>([
  ['upper', () => (text) => text.toUpperCase()],
  ['lower', () => (text) => text.toLowerCase()],
  ['html', () => (text) => text.replace(/[&<>]/g, (mark) => ENTITIES[mark] as string)],
  [
    'max',
    ([length = '']) => {
      if (!/^[1-9]\d{0,5}$/.test(length)) throw new BadValue('max needs a length, as in max 200');
      return (text) => [...text].slice(0, Number(length)).join('');
    },
  ],
  [
    'map',
    (pairs) => {
      if (pairs.length === 0 || pairs.some((pair) => !/^[^=]+=/.test(pair))) {
        throw new BadValue('map needs pairs, as in map cleared=resolve *=trigger');
      }
      const to = new Map(pairs.map((pair) => pair.split(/=(.*)/s, 2) as [string, string]));
      return (text) => to.get(text) ?? to.get('*') ?? text;
    },
  ],
]);

const FORMATS = {
  json: (text: string): string => JSON.stringify(text).slice(1, -1),
  // The round trip mends half of a surrogate pair, which could not be encoded.
  form: (text: string): string => encodeURIComponent(Buffer.from(text).toString()),
  xml: (text: string): string =>
    printable(text).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`),
  text: printable,
};

function formatOf(contentType: string): keyof typeof FORMATS {
  if (/json/i.test(contentType)) return 'json';
  if (/x-www-form-urlencoded/i.test(contentType)) return 'form';
  return /xml|html/i.test(contentType) ? 'xml' : 'text';
}

function compileField(written: string): Template {
  const [name = '', ...steps] = written.split('|').map((part) => part.trim());
  const field = FIELDS.get(name);
  if (!field) throw new BadValue(`{{${name}}} is not known; use ${[...FIELDS.keys()].join(', ')}`);
  const filters = steps.map((step) => {
    const [filter = '', ...words] = step.split(/\s+/);
    const make = FILTERS.get(filter);
    if (!make)
      throw new BadValue(`"${filter}" is not known; use ${[...FILTERS.keys()].join(', ')}`);
    return make(words);
  });
  return (notification) => filters.reduce((text, filter) => filter(text), field(notification));
}

/** `parts` has the fixed text at even places, and a field at each odd one. */
function checkJson(parts: readonly string[]): void {
  const isNumber = (field: string): boolean =>
    (NUMBERS as readonly string[]).includes(field.trim());
  // Within quotes this is text, and anywhere else it is an error.
  const sample = parts.map((part, at) => (at % 2 === 0 ? part : isNumber(part) ? '1' : 'x'));
  try {
    JSON.parse(sample.join(''));
  } catch {
    throw new BadValue(
      'does not give valid JSON; put each {{field}} within double quotes, or set contentType',
    );
  }
}

/** Throws BadValue. */
export function compileTemplate(written: string, contentType: string): Template {
  const parts = written.split(/\{\{([^{}]*)\}\}/);
  if (parts.some((part, at) => at % 2 === 0 && part.includes('{{'))) {
    throw new BadValue('has a "{{" that is not closed; end each field with "}}"');
  }
  const format = formatOf(contentType);
  const pieces = parts.map((part, at): Template => {
    if (at % 2 === 0) return () => part;
    const field = compileField(part);
    return (notification) => FORMATS[format](field(notification));
  });
  if (format === 'json') checkJson(parts);
  return (notification) => pieces.map((piece) => piece(notification)).join('');
}
