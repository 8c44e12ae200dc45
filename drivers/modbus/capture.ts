import { measurementOf } from '../../src/profiles/convert.ts';
import type { Feed, Replay } from '../kit/replay.ts';
import { textOf } from '../kit/text.ts';
import type { Placed } from './blocks.ts';
import { withContacts } from './contacts.ts';
import { holdsBits, TABLES, type Table } from './frames.ts';
import type { ModbusProfile } from './profile-keys.ts';
import { RegisterMap } from './register-map.ts';
import type { ObjectValue } from './values.ts';

const FORM = 'write TABLE ADDRESS VALUE..., such as "holding 100 5350 0x00ff", or NAME=VALUE';

/** What a device would answer for an object, if all its cells are known. */
function answerFor(
  { table, address, count }: Placed,
  cells: ReadonlyMap<string, number>,
): Buffer | undefined {
  const data = Buffer.alloc(2 * count);
  for (let at = 0; at < count; at++) {
    const cell = cells.get(`${table} ${address + at}`);
    if (cell === undefined) return undefined;
    if (!holdsBits(table)) data.writeUInt16BE(cell & 0xffff, 2 * at);
    else if (cell) data.writeUInt8(data.readUInt8(at >> 3) | (1 << (at & 7)), at >> 3);
  }
  return data;
}

/** A line is `TABLE ADDRESS VALUE...`, for consecutive registers or bits, or `NAME=VALUE...`. */
export function captureReplay(profile: ModbusProfile): Replay {
  const map = new RegisterMap(withContacts(profile).profile);
  return (engine): Feed => {
    const cells = new Map<string, number>();
    const values = new Map<string, ObjectValue>();

    const byAddress = (table: Table, [start = NaN, ...row]: number[]): string[] | undefined => {
      const [least, most] = holdsBits(table) ? [0, 1] : [-0x8000, 0xffff];
      const fits = (cell: number): boolean =>
        Number.isInteger(cell) && cell >= least && cell <= most;
      if (!Number.isInteger(start) || row.length === 0 || !row.every(fits)) return undefined;
      for (const [at, cell] of row.entries()) cells.set(`${table} ${start + at}`, cell);
      return map.objects.flatMap((object) => {
        const touched =
          object.address < start + row.length && start < object.address + object.count;
        const data = object.table === table && touched && answerFor(object, cells);
        if (data) values.set(object.name, object.decode(data, 0));
        return data ? object.name : [];
      });
    };
    const byName = (line: string): string[] | undefined => {
      const pairs = [...line.matchAll(/(?:^|\s)([^\s=]+)=(?:"([^"]*)"|(\S*))/g)];
      if (pairs.length === 0) return undefined;
      return pairs.flatMap(([, name = '', quoted, bare = '']) => {
        if (!map.objects.some((object) => object.name === name)) return [];
        values.set(name, quoted ?? measurementOf(bare) ?? (bare || null));
        return name;
      });
    };

    return (bytes: Buffer): void => {
      const line = (textOf(bytes) ?? bytes.toString()).trim();
      if (line.startsWith('#')) return;
      const [first = '', ...rest] = line.toLowerCase().split(/[\s:]+/);
      const changed = Object.hasOwn(TABLES, first)
        ? byAddress(first as Table, rest.map(Number))
        : byName(line);
      if (!changed) engine.reject('malformed', `${FORM}: ${line}`);
      else if (changed.length === 0) engine.reject('unmatched', line);
      else map.apply(engine, values, new Set(changed));
    };
  };
}
