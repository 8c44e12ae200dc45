/** FRU inventory devices: IPMI 2.0, section 34. */
import { ask, type Bmc, gives, littleEndian, NET_FN, refusal } from '../bmc.ts';
import { ChunkedReader } from '../chunks.ts';
import { BMC_ADDRESS, type IpmiResponse } from '../link/types.ts';
import type { Catalogue } from '../sdr/catalogue.ts';
import type { FruLocator } from '../sdr/records.ts';
import { type FruContents, parseFru } from './areas.ts';

const MOST_DEVICES = 256;
const NOTHING = Buffer.alloc(0);

const BUILT_IN: FruLocator = {
  label: 'System',
  entity: { id: 7, instance: 1 },
  owner: BMC_ADDRESS,
  channel: 0,
  lun: 0,
  fruId: 0,
};

export interface Fru extends FruLocator, FruContents {
  /** `owner.channel.lun.device`, as with sensors. */
  id: string;
  /** Why the device gives nothing, as when its slot is empty. */
  absent?: string;
}

function idOf({ owner, channel, lun, fruId }: FruLocator): string {
  const pair = (value: number): string => value.toString(16).padStart(2, '0');
  return `${pair(owner)}.${channel}.${lun}.${pair(fruId)}`;
}

async function readFru(bmc: Bmc, locator: FruLocator): Promise<Fru> {
  const { owner, channel, lun, fruId } = locator;
  const send = (command: number, ...data: number[]): Promise<IpmiResponse> =>
    ask(bmc, { netFn: NET_FN.storage, command, data: [fruId, ...data], owner, channel, lun });
  const named = { ...locator, id: idOf(locator) };
  const info = await send(0x10);
  const size = gives(info, 2) ? info.data.readUInt16LE(0) : undefined;
  if (!size) return { ...named, warnings: [], absent: size === 0 ? 'empty' : refusal(info.code) };
  // Some devices count offsets and lengths in words.
  const unit = (info.data[2] ?? 0) & 1 ? 2 : 1;
  const fetch = async (offset: number, length: number): Promise<IpmiResponse> => {
    const skip = offset % unit;
    const count = Math.ceil((skip + length) / unit);
    const { code, data } = await send(0x11, ...littleEndian((offset - skip) / unit), count);
    return { code, data: data.subarray(1 + skip, 1 + (data[0] ?? 0) * unit) };
  };
  const chunks = new ChunkedReader();
  const contents = await parseFru(async (offset, length) => {
    const bytes = await chunks.read(fetch, offset, Math.min(length, size - offset));
    return typeof bytes === 'number' ? NOTHING : bytes;
  });
  return { ...named, ...contents };
}

/** The BMC's own device first, then those that its SDRs name. */
export async function readFrus(
  bmc: Bmc,
  catalogue: Catalogue,
  progress?: (done: number, total: number) => void,
): Promise<Fru[]> {
  const locators = new Map([[idOf(BUILT_IN), BUILT_IN]]);
  for (const each of catalogue.frus) {
    const locator = each.owner === BMC_ADDRESS ? { ...each, channel: 0 } : each;
    if (!locators.has(idOf(locator)) && locators.size < MOST_DEVICES)
      locators.set(idOf(locator), locator);
  }
  // One at a time: the devices share a slow bus, and polls must get their turn.
  const frus: Fru[] = [];
  for (const locator of locators.values()) {
    frus.push(await readFru(bmc, locator));
    progress?.(frus.length, locators.size);
  }
  return frus;
}
