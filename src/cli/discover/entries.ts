/** What was found, as entries of `sources`. */
import { printable } from '../../model/text.ts';
import { safeJson } from '../output.ts';
import type { Found } from './scan.ts';

export type Entry = { name: string; type: string } & Record<string, unknown>;

const LONGEST_NAME = 56;
const LONGEST_COMMENT = 240;
const NO_NAME = /^(localhost.*|none|unknown|name|sysname|default|private|n-a|\d*)$/;

const slug = (text: string): string =>
  text
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '-')
    .slice(0, LONGEST_NAME)
    .replace(/^-|-$/g, '');

/** A device is named as it names itself, unless another does the same. */
export function entriesOf(all: readonly Found[]): Entry[] {
  const own = all.map(({ name = '' }) => slug(name));
  const taken = new Set<string>();
  return all.map(({ type, target, settings }, index) => {
    const given = own[index] as string;
    const usable = !NO_NAME.test(given) && own.indexOf(given) === own.lastIndexOf(given);
    const base = usable ? given : slug(`${type} ${target.host} ${target.port ?? ''}`);
    let name = base;
    for (let number = 2; taken.has(name); number++) name = `${base}-${number}`;
    taken.add(name);
    return {
      name,
      type,
      ...Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined)),
    };
  });
}

/** Quotes whatever YAML could take for anything but that text. */
function scalar(value: unknown): string {
  const plain =
    typeof value === 'string' &&
    /^([a-z][\w.-]*|\d+(\.\d+){3})$/i.test(value) &&
    !/^(true|false|null|yes|no|on|off)$/i.test(value);
  return plain ? value : safeJson(value);
}

export function yamlLines(all: readonly Found[]): string[] {
  if (all.length === 0) return ['sources: []'];
  const lines = entriesOf(all).flatMap((entry, index) => {
    const found = all[index] as Found;
    const twice =
      found.isServer &&
      all.some((other) => other !== found && other.isServer && other.target === found.target);
    const comments = [
      found.description,
      ...(found.notes ?? []),
      ...(twice ? ['This server has two entries; keep one, or each fault is two alarms'] : []),
    ];
    return [
      ...comments.map(
        (text) => `  # ${printable(text.replace(/\s+/g, ' ').slice(0, LONGEST_COMMENT))}`,
      ),
      ...Object.entries(entry).map(
        ([key, value], line) => `  ${line === 0 ? '-' : ' '} ${key}: ${scalar(value)}`,
      ),
    ];
  });
  return ['sources:', ...lines];
}
