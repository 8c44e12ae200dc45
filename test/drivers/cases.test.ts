// Each folder in cases/ is one report from the field: what the equipment said (capture.txt), and
// what must have come of it (expected.yaml). A new report needs a folder, and no code.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { resolveReference } from '../../src/profiles/reference.ts';
import { loadProfile, prepareTrial } from '../support/radio-profiles.ts';

const CASES = join(import.meta.dirname, 'cases');

interface State {
  /** All active alarms, by `resource type qualifier`, as `severity` or `severity: text`. */
  alarms: Record<string, string>;
  /** Some readings, as `value status`. */
  readings?: Record<string, string>;
  /** All events so far, as `resource type severity`. */
  events?: string[];
  /** All lines so far that were not understood. */
  rejected?: number[];
}

/** `after` gives the state after a line of the capture. */
type Expected = { source: string; profile: string; after: Record<number, State> };

test.each(readdirSync(CASES))('%s', async (name) => {
  const folder = join(CASES, name);
  const expected = parse(readFileSync(join(folder, 'expected.yaml'), 'utf8')) as Expected;
  const profile = await loadProfile(
    resolveReference(expected.profile, (path) => join(folder, path)),
  );
  const trial = await prepareTrial(profile);
  const alarms = new Map<string, string>();
  const readings: Record<string, string> = {};
  const events: string[] = [];
  const rejected = new Set<number>();
  const checked: string[] = [];
  for (const { line, results } of trial(readFileSync(join(folder, 'capture.txt')))) {
    for (const each of results) {
      const key = [each.resource, each.type, each.qualifier || []].flat().join(' ');
      if (each.kind === 'raise') alarms.set(key, `${each.severity}: ${each.text}`);
      if (each.kind === 'clear') alarms.delete(key);
      if (each.kind === 'event') events.push(`${key} ${each.severity}`);
      if (each.kind === 'rejected') rejected.add(line);
      if (each.kind !== 'reading') continue;
      readings[each.id as string] = `${each.value ?? (String(each.states) || null)} ${each.status}`;
    }
    const state = expected.after[line];
    if (!state) continue;
    checked.push(String(line));
    const shown = [...alarms].map(([key, full]) => [
      key,
      state.alarms[key]?.includes(':') ? full : full.split(':')[0],
    ]);
    expect(Object.fromEntries(shown), `alarms after line ${line}`).toEqual(state.alarms);
    expect(readings, `readings after line ${line}`).toMatchObject(state.readings ?? {});
    expect(events, `events after line ${line}`).toEqual(state.events ?? []);
    expect([...rejected], `rejected after line ${line}`).toEqual(state.rejected ?? []);
  }
  expect(checked).toEqual(Object.keys(expected.after));
});
