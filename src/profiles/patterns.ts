import { RE2JS } from 're2js';
import type { Pattern } from './rule.ts';

/** Linear time is still too long for a payload of megabytes. */
const LONGEST_SUBJECT = 8192;

/** Throws if RE2 does not take the pattern. */
export function compilePattern(source: string): Pattern {
  const compiled = RE2JS.compile(source);
  const numbered = Array.from({ length: compiled.groupCount() }, (_, at) => [`${at + 1}`, at + 1]);
  const groups = [...numbered, ...Object.entries(compiled.namedGroups())] as [string, number][];
  const find = (text: string): Record<string, string> | undefined => {
    const matcher = compiled.matcher(text.slice(0, LONGEST_SUBJECT));
    if (!matcher.find()) return undefined;
    const fields: Record<string, string> = {};
    for (const [name, number] of groups) {
      const value = matcher.group(number);
      if (value !== null) fields[name] = value;
    }
    return fields;
  };
  return Object.assign(find, { groups: groups.map(([name]) => name) });
}
