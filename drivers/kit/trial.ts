/** Runs a profile over a capture, for `trapline profile try` and a profile's examples. */

import type { Problem } from '../../src/config/issues.ts';
import { systemClock } from '../../src/model/clock.ts';
import type { Reading } from '../../src/model/equipment.ts';
import type { Observation, PerformanceSample } from '../../src/model/observation.ts';
import { timestamp } from '../../src/model/text.ts';
import { numberOf } from '../../src/profiles/convert.ts';
import { Engine, type Sink } from '../../src/profiles/engine.ts';
import {
  loadSourceProfile,
  type Profile,
  type ProfileSettings,
} from '../../src/profiles/profile.ts';
import { Conditions } from './conditions.ts';
import type { DriverProtocol, Result } from './replay.ts';
import { textOf } from './text.ts';

export interface TriedLine {
  /** From 1. */
  line: number;
  input: string;
  results: Result[];
}

function recorder(add: (result: Result) => void): Sink {
  return {
    observation(observation: Observation): void {
      if (observation.kind === 'snapshot')
        add({ kind: 'snapshot', present: observation.conditions.length });
      else if ('time' in observation && observation.time !== undefined) {
        add({ ...observation, time: timestamp(observation.time) });
      } else add({ ...observation });
    },
    readings(readings: readonly Reading[], complete: boolean): void {
      if (!complete) for (const reading of readings) add({ kind: 'reading', ...reading });
    },
    sample: (sample: PerformanceSample): void =>
      add({ ...sample, kind: 'sample', time: timestamp(sample.time) }),
    reject: (reason: string, input: string): void =>
      add({ kind: 'rejected', reason, detail: input.slice(0, 200) }),
    refresh: (): void => add({ kind: 'refresh' }),
    remember: (): void => {},
  };
}

/** The lines that are not blank, by index. With `folds`, JSON that spans lines counts as one. */
function* linesOf(capture: Buffer, folds: boolean): Generator<[number, string]> {
  let held: [number, string] | undefined;
  let open = false;
  // Latin-1 keeps every byte, so that the decoders see noise as it was.
  for (const [at, text] of capture
    .toString('latin1')
    .split(/\r*\n|\r/)
    .entries()) {
    if (/^[ \t]*$/.test(text)) continue;
    if (held && open && /^[\s"{}[\]]/.test(text)) held[1] += ` ${text.trim()}`;
    else {
      if (held) yield held;
      held = [at, text];
      open = folds && /^\S+ +[{[]/.test(text) && !/[}\]]\s*$/.test(text.slice(-256));
    }
  }
  if (held) yield held;
}

/** Gives a function that says what each line of a capture becomes. */
export async function prepareTrial(
  profile: Profile,
  protocols: readonly DriverProtocol[],
): Promise<(capture: Buffer) => Generator<TriedLine>> {
  const protocol = protocols.find(({ name }) => name === profile.protocol) as DriverProtocol;
  const start = await protocol.replay(profile as Parameters<DriverProtocol['replay']>[0]);
  return function* (capture: Buffer): Generator<TriedLine> {
    let results: Result[] = [];
    const add = (result: Result): void => void results.push(result);
    const feed = start(
      new Engine(profile, recorder(add), {
        source: 'source',
        clock: systemClock,
        conditions: new Conditions([]),
      }),
      add,
      capture,
    );
    let previous: TriedLine | undefined;
    for (const [at, text] of linesOf(capture, protocol.foldsJson === true)) {
      if (previous) yield previous;
      const bytes = Buffer.from(text, 'latin1');
      results = [];
      feed(bytes);
      previous = { line: at + 1, input: textOf(bytes) ?? bytes.toString(), results };
    }
    feed.end?.();
    if (previous) yield previous;
  };
}

function agrees(expected: string, found: unknown): boolean {
  return typeof found === 'number'
    ? numberOf(expected) === found
    : expected === String(found ?? (found === null ? null : ''));
}

/** One line for people. */
export function describeResult(result: Result): string {
  const { kind, resource, type, qualifier, severity, text } = result;
  const key = [resource, type, qualifier || []].flat().join(' ');
  switch (kind) {
    case 'raise':
    case 'event':
      return `${kind} ${key} ${severity}: ${text}`;
    case 'clear':
      return `clear ${key}`;
    case 'reading': {
      const value =
        result.value === null
          ? String(result.states) || 'unknown'
          : `${result.value} ${result.unit}`;
      return `reading ${result.id} = ${value.trim()}`;
    }
    case 'sample':
      return `sample ${result.point} ${result.end} ${result.time}: ${result.errored} of ${result.blocks} errored${result.defect ? ', defect' : ''}`;
    case 'snapshot':
      return `list of ${result.present} present alarm(s); all others are cleared`;
    case 'rejected':
      return result.reason === 'unmatched' ? 'unmatched' : `${result.reason}: ${result.detail}`;
    case 'publish':
      return `publish to ${result.topic}`;
    default:
      return 'ask for the full state';
  }
}

/** Runs a profile's examples and gives their count. It throws a `config` error with the line of each that fails. */
export async function checkExamples(
  profile: Profile,
  protocols: readonly DriverProtocol[],
): Promise<number> {
  const trial = await prepareTrial(profile, protocols);
  const problems: Problem[] = [];
  for (const [at, { input, expect }] of (profile.examples ?? []).entries()) {
    const results = [...trial(Buffer.from(input))].flatMap((line) => line.results);
    const path = ['examples', at, 'expect'];
    if (results.length !== expect.length) {
      const found = results.map(describeResult).join('; ') || 'nothing';
      problems.push({
        path,
        message: `lists ${expect.length} result(s), but the input gives ${found}`,
      });
      continue;
    }
    for (const [index, result] of results.entries()) {
      for (const [field, expected] of Object.entries(expect[index] ?? {})) {
        if (agrees(expected, result[field])) continue;
        const found = JSON.stringify(result[field]) ?? 'missing';
        problems.push({
          path: [...path, index, field],
          message: `is ${found}, not "${expected}", in: ${describeResult(result)}`,
        });
      }
    }
  }
  if (problems.length > 0) throw profile.document.error(problems);
  return profile.examples?.length ?? 0;
}

/** Loads a source's profile and runs its examples. Gives their count: 0 for a source without a profile. */
export async function checkSourceProfile(
  source: { name: string; type: string },
  protocols: readonly DriverProtocol[] | undefined,
): Promise<number> {
  const { name, type, profile } = source as Partial<ProfileSettings> & typeof source;
  if (!protocols || profile === undefined) return 0;
  // Examples are written for the profile's own variables.
  return checkExamples(await loadSourceProfile({ name, type, profile }, protocols), protocols);
}
