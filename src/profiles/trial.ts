/** Runs a profile over a capture, for `trapline profile try` and a profile's examples. */

import { type LineDecoder, LineSplitter } from '../../drivers/kit/line-splitter.ts';
import { decodeLine } from '../../drivers/kit/lines.ts';
import { payloadDecoder } from '../../drivers/mqtt/decoder.ts';
import { OsmocomDecoder } from '../../drivers/osmocom/decoder.ts';
import { AtDecoder } from '../../drivers/serial/at.ts';
import { tl1CaptureDecoder } from '../../drivers/serial/tl1.ts';
import type { Problem } from '../config/issues.ts';
import { systemClock } from '../model/clock.ts';
import type { Reading } from '../model/equipment.ts';
import type { Observation, PerformanceSample } from '../model/observation.ts';
import { timestamp } from '../model/text.ts';
import { numberOf } from './convert.ts';
import { Engine, type Sink } from './engine.ts';
import {
  loadSourceProfile,
  type Profile,
  type ProfileSettings,
  SOURCE_PROTOCOLS,
} from './profile.ts';

/** One thing that a line became. */
export type Result = { kind: string } & Record<string, unknown>;

export interface TriedLine {
  /** From 1. */
  line: number;
  input: string;
  results: Result[];
}

type Feed = (line: Buffer) => void;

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

function streamFeed(engine: Engine, decoder: LineDecoder): Feed {
  const splitter = new LineSplitter(engine, decoder);
  return (line: Buffer): void => splitter.push(Buffer.concat([line, Buffer.from('\n')]));
}

/** `TOPIC PAYLOAD`, as `mosquitto_sub -v` prints it; a binary payload as `hex:` and its digits. */
function splitPublish(line: Buffer): [topic: string, payload: Buffer] {
  const space = line.indexOf(' ');
  if (space < 0) return [line.toString(), Buffer.alloc(0)];
  const payload = line.subarray(space + 1);
  const hex = /^(?:hex:([\da-f]*)|\(null\))\s*$/i.exec(payload.toString('latin1'));
  return [line.toString('utf8', 0, space), hex ? Buffer.from(hex[1] ?? '', 'hex') : payload];
}

/** Loads what the profile needs, and gives a way to start on a capture with a fresh engine. */
async function feeder(
  profile: Profile,
): Promise<(engine: Engine, add: (result: Result) => void) => Feed> {
  switch (profile.protocol) {
    case 'lines':
      return (engine): Feed =>
        streamFeed(engine, { line: (text: string): void => void decodeLine(engine, text) });
    case 'at':
      return (engine): Feed => streamFeed(engine, new AtDecoder(engine));
    case 'tl1':
      return (engine): Feed => streamFeed(engine, tl1CaptureDecoder(engine));
    case 'osmocom':
      return (engine): Feed => {
        const decoder = new OsmocomDecoder(engine);
        return (line: Buffer): void => void decoder.decode(line.toString());
      };
    case 'snmp': {
      const { snmpCaptureFeeder } = await import('../../drivers/snmp/capture.ts');
      return snmpCaptureFeeder(profile);
    }
    default: {
      const create = await payloadDecoder(profile);
      return (engine, add): Feed => {
        const decoder = create(engine, (topic) => add({ kind: 'publish', topic }));
        return (line: Buffer): void => decoder.decode(...splitPublish(line));
      };
    }
  }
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
): Promise<(capture: Buffer) => Generator<TriedLine>> {
  const start = await feeder(profile);
  return function* (capture: Buffer): Generator<TriedLine> {
    let results: Result[] = [];
    const add = (result: Result): void => void results.push(result);
    const feed = start(
      new Engine(profile, recorder(add), { source: 'source', clock: systemClock }),
      add,
    );
    for (const [at, text] of linesOf(capture, profile.protocol === 'mqtt')) {
      const bytes = Buffer.from(text, 'latin1');
      results = [];
      feed(bytes);
      yield { line: at + 1, input: bytes.toString(), results };
    }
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
export async function checkExamples(profile: Profile): Promise<number> {
  const trial = await prepareTrial(profile);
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
export async function checkSourceProfile(source: { name: string; type: string }): Promise<number> {
  if (!Object.hasOwn(SOURCE_PROTOCOLS, source.type)) return 0;
  const { name, type, profile } = source as ProfileSettings;
  // Examples are written for the profile's own variables.
  return checkExamples(await loadSourceProfile({ name, type, profile }));
}
