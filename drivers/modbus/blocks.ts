/** Gathers neighbouring objects into as few requests as a device takes. */
import { holdsBits, type Range, sizeOf } from './frames.ts';
import type { Decoder } from './values.ts';

export interface Placed extends Range {
  name: string;
  decode: Decoder;
}

/** One request, and the objects in its answer. */
export interface Block extends Range {
  objects: Placed[];
}

const endOf = ({ address, count }: Range): number => address + count;

function blockOf(objects: Placed[]): Block {
  const { table, address } = objects[0] as Placed;
  const end = objects.reduce((most, each) => Math.max(most, endOf(each)), 0);
  return { table, address, count: end - address, objects };
}

/** Both limits are in registers; a table of bits has sixteen for each. */
export function blocksOf(objects: readonly Placed[], most: number, gap: number): Block[] {
  const blocks: Block[] = [];
  const inOrder = objects.toSorted(
    (a, b) => a.table.localeCompare(b.table) || a.address - b.address,
  );
  for (const object of inOrder) {
    const last = blocks.at(-1);
    const scale = holdsBits(object.table) ? 16 : 1;
    if (
      last?.table === object.table &&
      object.address <= endOf(last) + gap * scale &&
      endOf(object) - last.address <= most * scale
    ) {
      last.objects.push(object);
      last.count = Math.max(last.count, endOf(object) - last.address);
    } else blocks.push(blockOf([object]));
  }
  return blocks;
}

/** Cuts a block that was refused: at its gaps, or else in half. Undefined if it cannot be smaller. */
export function split({ objects, count }: Block): Block[] | undefined {
  const runs = blocksOf(objects, count, 0);
  if (runs.length > 1) return runs;
  const starts = [...new Set(objects.map(({ address }) => address))];
  if (starts.length === 1) return undefined;
  const middle = objects.findIndex(({ address }) => address === starts[starts.length >> 1]);
  return [blockOf(objects.slice(0, middle)), blockOf(objects.slice(middle))];
}

/** A read at the block's address whose answer has the length of no block's. */
export function markerOf({ table, address, count }: Block, blocks: readonly Block[]): Range {
  const taken = new Set(blocks.filter((each) => each.table === table).map(sizeOf));
  // Meters that hold floats refuse an odd number of registers.
  const [first, step] = holdsBits(table) ? [1, 8] : count > 2 ? [2, 2] : [1, 1];
  const marker = { table, address, count: first };
  while (taken.has(sizeOf(marker))) marker.count += step;
  return marker;
}
