import { decodeText } from '../../src/config/decode.ts';
import { numberOf } from '../../src/profiles/convert.ts';
import type { Engine } from '../../src/profiles/engine.ts';
import type { Feed, Replay } from '../kit/replay.ts';
import { standardObjects } from './mib/standard.ts';
import { SnmpNames } from './names.ts';
import { type Lookup, type Poll, Poller } from './poller.ts';
import type { SnmpProfile } from './profile-keys.ts';
import { TrapRules } from './trap-rules.ts';
import type { Binding } from './values.ts';
import { isWalkLine, parseWalk } from './walk-file.ts';

/** The `get`s and rows that an object is part of. */
function messagesWith(polls: readonly Poll[], oid: string): { poll: Poll; index?: string }[] {
  return polls.flatMap((poll) => {
    if (poll.kind === 'get') return poll.oids.includes(oid) ? [{ poll }] : [];
    const column = poll.oids.find((each) => oid.startsWith(`${each}.`));
    return column ? [{ poll, index: oid.slice(column.length + 1) }] : [];
  });
}

/** Applies each message that these objects are part of, unless it is in `done`. */
function applyAll(
  poller: Poller,
  oids: readonly string[],
  lookup: Lookup,
  done: Set<string>,
): boolean {
  let fitted = false;
  for (const { poll, index } of oids.flatMap((oid) => messagesWith(poller.polls, oid))) {
    if (done.has(`${poll.key} ${index}`)) continue;
    done.add(`${poll.key} ${index}`);
    const cells = poll.oids.map((oid) => lookup(index === undefined ? oid : `${oid}.${index}`));
    fitted = poller.apply(poll, index, cells, lookup) || fitted;
  }
  return fitted;
}

/** A walk is one poll. What a `get` or a row gives is shown at the first of its lines. */
function walkFeed(engine: Engine<SnmpProfile>, names: SnmpNames, text: string): Feed {
  const standard = new Map(standardObjects().map(({ name, oid }) => [name, oid]));
  const { values, unknown } = parseWalk(text, (written) => {
    const [name = '', ...rest] = written.replace(/^[\w-]+::/, '').split('.');
    return names.oidOf(written) ?? names.oidOf([standard.get(name) ?? name, ...rest].join('.'));
  });
  const byOid = new Map(values.map((each) => [each.oid, each]));
  const byLine = new Map(values.map((each) => [each.line, each]));
  const lines = text.split('\n').flatMap((line, at) => (/^[ \t]*$/.test(line) ? [] : [at]));
  const poller = new Poller(engine, names);
  const done = new Set<string>();
  let fed = 0;
  return (): void => {
    const line = lines[fed++] ?? -1;
    const value = byLine.get(line);
    if (value) applyAll(poller, [value.oid], (oid) => byOid.get(oid), done);
    // The library's profiles have no name for what they do not read.
    else if (unknown.has(line) && !engine.profile.optional) {
      engine.count(
        'malformed',
        `${unknown.get(line)} is no known name; walk with -On, or add its MIB`,
      );
    }
  };
}

/**
 * `TRAP OBJECT=VALUE ...` is a notification, and `OBJECT=VALUE ...` the answer to a `get` or one
 * row of a `walk`. A value with spaces goes in double quotes, and octets after `hex:`.
 */
function lineFeed(engine: Engine<SnmpProfile>, names: SnmpNames): Feed {
  const poller = new Poller(engine, names);
  const traps = new TrapRules(engine, names, poller);
  const valueFrom = (bare: string): Binding['value'] => {
    if (/^hex:([\da-f]{2})*$/i.test(bare)) return Buffer.from(bare.slice(4), 'hex');
    // Four numbers are more likely an address or a version.
    const oid = /^[a-z][\w-]*[A-Z.]|^\.?\d+(\.\d+){4}/.test(bare) ? names.oidOf(bare) : undefined;
    return oid ? { oid } : (numberOf(bare) ?? bare);
  };
  return (bytes: Buffer): void => {
    const line = decodeText(bytes.subarray(0, 8192)).trim();
    const words = [...line.matchAll(/([^\s=]+)(?:=(?:"([^"]*)"|(\S*)))?/g)];
    const unknown = words.find(([, name]) => !names.oidOf(name));
    if (unknown) {
      engine.reject('malformed', `${unknown[1]} is no OID and no known name`);
      return;
    }
    const trap = words[0]?.[0].includes('=') ? undefined : names.oidOf(words.shift()?.[1]);
    const bindings = words.map(([, name, quoted, bare = '']) => ({
      oid: names.oidOf(name) as string,
      value: quoted ?? valueFrom(bare),
    }));
    if (trap) {
      traps.apply(trap, bindings);
      return;
    }
    for (const binding of bindings) poller.learn(binding);
    const lookup: Lookup = (oid) => bindings.find((each) => each.oid === oid) ?? poller.known(oid);
    const oids = bindings.map(({ oid }) => oid);
    if (!applyAll(poller, oids, lookup, new Set())) engine.reject('unmatched', line);
  };
}

export async function snmpCaptureFeeder(profile: SnmpProfile): Promise<Replay> {
  const names = await SnmpNames.load(profile);
  return (engine, _, capture): Feed => {
    const text = decodeText(capture);
    const own = engine as Engine<SnmpProfile>;
    return text.split('\n', 50).some(isWalkLine)
      ? walkFeed(own, names, text)
      : lineFeed(own, names);
  };
}
