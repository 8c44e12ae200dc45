import { numberOf } from '../../src/profiles/convert.ts';
import type { Engine } from '../../src/profiles/engine.ts';
import { type Binding, SnmpNames } from './decoder.ts';
import type { SnmpProfile } from './profile-keys.ts';

/**
 * Reads a capture's lines: `TRAP OBJECT=VALUE ...` is a notification, and `OBJECT=VALUE ...` the
 * answer to a `get` or one row of a `walk`. A value with spaces goes in double quotes.
 */
export async function snmpCaptureFeeder(
  profile: SnmpProfile,
): Promise<(engine: Engine) => (line: Buffer) => void> {
  const names = await SnmpNames.load(profile);

  const polled = (engine: Engine, bindings: readonly Binding[], line: string): void => {
    let fitted = false;
    for (const rule of profile.rules) {
      const { get, walk } = rule.definition;
      const oids = (get ?? walk ?? []).map((each) => names.oidOf(each.text(engine.scope)));
      const found = oids.map((oid) =>
        bindings.find((each) => (get ? each.oid === oid : each.oid.startsWith(`${oid}.`))),
      );
      const at = found.findIndex(Boolean);
      if (at < 0) continue;
      const index = walk && found[at]?.oid.slice(`${oids[at]}.`.length);
      fitted = engine.offer(names.message('poll', found, index), [rule]) || fitted;
    }
    if (!fitted) engine.reject('unmatched', line);
  };

  return (engine: Engine) =>
    (bytes: Buffer): void => {
      const line = bytes.toString('utf8', 0, 8192).trim();
      const words = [...line.matchAll(/([^\s=]+)(?:=(?:"([^"]*)"|(\S*)))?/g)];
      const unknown = words.find(([, name]) => !names.oidOf(name));
      if (unknown) {
        engine.reject('malformed', `${unknown[1]} is no OID and no known name`);
        return;
      }
      const trap = words[0]?.[0].includes('=') ? undefined : names.oidOf(words.shift()?.[1]);
      const bindings = words.map(([, name, quoted, bare = '']) => ({
        oid: names.oidOf(name) as string,
        value: quoted ?? numberOf(bare) ?? bare,
      }));
      if (trap) engine.handle(names.message(trap, bindings), names.rulesFor(trap));
      else polled(engine, bindings, line);
    };
}
