import type { Clock } from '../../../src/model/clock.ts';
import { ServerPolicy } from '../../kit/server/policy.ts';
import { ask, type Bmc, CODE, gives, littleEndian, NET_FN, refusal } from '../bmc.ts';
import { ChunkedReader } from '../chunks.ts';
import { readDevice, readGuid } from '../device.ts';
import { BMC_ADDRESS, type IpmiRequest, type IpmiResponse } from '../link/types.ts';
import { Catalogue } from '../sdr/catalogue.ts';
import { readRepository, readRepositoryInfo } from '../sdr/repository.ts';
import { readEnds, walk } from '../sel/chain.ts';
import { readSelInfo, readSelTime, SelError } from '../sel/commands.ts';
import { Survey } from '../sensors/survey.ts';
import { withPlatform } from '../vendors/vendor.ts';
import type { Workaround } from '../workarounds.ts';
import { CAPTURE_FORMAT, CAPTURE_VERSION, type Capture, MOST_SEL_RECORDS } from './format.ts';
import { MASKED_GUID, maskFru, maskSdr, secretsOf } from './mask.ts';

type FruAddress = Omit<Capture['fru'][number], 'data'>;

const TOO_MANY_BYTES = 0xca;
const LONGEST_RESPONSE = 240;
const FRU_BLOCK = 256;

const commandKey = (netFn: number, command: number): number => (netFn << 8) | command;
const GET_GUID = commandKey(NET_FN.app, 0x37);
/** The answers that are kept as they came: they describe the model and its state, not the unit. */
const VERBATIM = [
  commandKey(NET_FN.app, 0x01),
  commandKey(NET_FN.chassis, 0x01),
  commandKey(NET_FN.storage, 0x20),
  commandKey(NET_FN.group, 0x02),
  ...[0x20, 0x23, 0x27, 0x2d, 0x2f].map((command) => commandKey(NET_FN.sensor, command)),
];
/** A vendor's profile may ask which platform it is. */
const FIRST_OEM_NET_FN = 0x30;
const GET_FRU_INFO = commandKey(NET_FN.storage, 0x10);
const GET_SEL_INFO = commandKey(NET_FN.storage, 0x40);
const LIMIT_OF = new Map<number, keyof Capture['limits']>([
  [commandKey(NET_FN.storage, 0x23), 'largestSdrRead'],
  [commandKey(NET_FN.storage, 0x11), 'largestFruRead'],
]);

/** Stands between the readers and the BMC, and notes what passes. */
class Recorder implements Bmc {
  readonly answers = new Map<string, Capture['answers'][number]>();
  readonly #bmc: Bmc;
  readonly #longest: Capture['limits'] = {};
  readonly #refused = new Set<keyof Capture['limits']>();

  constructor(bmc: Bmc) {
    this.#bmc = bmc;
  }

  get window(): number {
    return this.#bmc.window;
  }

  get limits(): Capture['limits'] {
    return Object.fromEntries([...this.#refused].map((limit) => [limit, this.#longest[limit]]));
  }

  async request(request: IpmiRequest): Promise<IpmiResponse> {
    const response = await ask(this.#bmc, request);
    const { owner = BMC_ADDRESS, channel = 0, lun = 0, netFn, command, data = [] } = request;
    const { code } = response;
    const key = commandKey(netFn, command);
    const limit = owner === BMC_ADDRESS ? LIMIT_OF.get(key) : undefined;
    if (limit && code === TOO_MANY_BYTES) this.#refused.add(limit);
    if (limit && code === CODE.ok)
      this.#longest[limit] = Math.max(this.#longest[limit] ?? 0, data[data.length - 1] ?? 0);
    const refusedInfo = code !== CODE.ok && (key === GET_FRU_INFO || key === GET_SEL_INFO);
    if (VERBATIM.includes(key) || netFn >= FIRST_OEM_NET_FN || key === GET_GUID || refusedInfo) {
      const body = key === GET_GUID ? MASKED_GUID.subarray(0, response.data.length) : response.data;
      const asked = {
        owner,
        channel,
        lun,
        netFn,
        command,
        request: Buffer.from(data).toString('hex'),
      };
      this.answers.set(JSON.stringify(asked), {
        ...asked,
        response: Buffer.of(code, ...body).toString('hex', 0, LONGEST_RESPONSE),
      });
    }
    return response;
  }
}

/** The whole device, since a fault may lie in any part of it; as far as it can be read. */
async function readImage(
  bmc: Bmc,
  { id, ...address }: FruAddress,
  notes: string[],
): Promise<Buffer | undefined> {
  const send = (command: number, ...data: number[]): Promise<IpmiResponse> =>
    ask(bmc, { ...address, netFn: NET_FN.storage, command, data: [id, ...data] });
  const info = await send(0x10);
  if (!gives(info, 3)) return undefined;
  const size = info.data.readUInt16LE(0);
  const inWords = info.data.readUInt8(2) & 1;
  const fetch = async (offset: number, length: number): Promise<IpmiResponse> => {
    const { code, data } = await send(0x11, ...littleEndian(offset >> inWords), length >> inWords);
    return { code, data: data.subarray(1, 1 + ((data[0] ?? 0) << inWords)) };
  };
  const reader = new ChunkedReader();
  const blocks: Buffer[] = [];
  for (let offset = 0; offset < size; offset += FRU_BLOCK) {
    const block = await reader.read(fetch, offset, Math.min(FRU_BLOCK, size - offset));
    if (typeof block === 'number') {
      notes.push(`FRU ${id} cannot be read beyond byte ${offset} of ${size} (${refusal(block)})`);
      break;
    }
    blocks.push(block);
  }
  return Buffer.concat(blocks);
}

async function readLog(
  bmc: Bmc,
  notes: string[],
  progress: (text: string) => void,
): Promise<Capture['sel']> {
  let log: Capture['sel'];
  try {
    const [{ entries, free, added, erased, overflow }, time] = await Promise.all([
      readSelInfo(bmc),
      readSelTime(bmc),
    ]);
    log = {
      capacity: Math.max(1, entries + Math.floor(free / 16)),
      time,
      added,
      erased,
      overflow,
      records: [],
    };
    const ends = await readEnds(bmc);
    for await (const { record, skipped } of ends
      ? walk(bmc, ends, { giveUp: (): boolean => true })
      : []) {
      if (skipped)
        notes.push(`the event log cannot be read just before record ${record.readUInt16LE(0)}`);
      if (log.records.push(record.toString('hex')) === MOST_SEL_RECORDS) break;
      progress(`Reading the event log: ${log.records.length} of ${entries}`);
    }
  } catch (error) {
    if (!(error instanceof SelError)) throw error;
    notes.push(error.message);
  }
  return log;
}

/** Reads all that Trapline ever reads from a BMC, and masks what identifies the machine. */
export async function recordCapture(
  link: Bmc,
  clock: Clock,
  progress: (text: string) => void,
  workarounds?: readonly Workaround[],
): Promise<Capture> {
  const bmc = new Recorder(link);
  const notes: string[] = [];
  const [device, repository] = await Promise.all([
    readDevice(bmc),
    readRepositoryInfo(bmc, 'repository'),
    readGuid(bmc),
  ]);
  const own = !repository || (device?.deviceSdrsOnly && repository.count === 0);
  const info = (own ? await readRepositoryInfo(bmc, 'device') : undefined) ?? repository;
  const sdr = await readRepository(
    bmc,
    info ?? { store: 'repository', count: undefined },
    clock,
    (done) => progress(`Reading SDRs: ${done}`),
  );
  if (sdr.incomplete !== undefined) notes.push(`the SDRs are incomplete: ${sdr.incomplete}`);
  const model = await withPlatform(bmc, device);
  const catalogue = new Catalogue(sdr.records, undefined, { model, workarounds });
  await new Survey({ name: '', bmc, clock, catalogue, policy: new ServerPolicy() }).read(
    (done, total) => progress(`Reading sensors: ${done} of ${total}`),
  );

  const devices = new Map<string, FruAddress & { image: Buffer | undefined }>();
  for (const { owner, channel, lun, fruId: id } of [
    { owner: BMC_ADDRESS, channel: 0, lun: 0, fruId: 0 },
    ...catalogue.frus,
  ]) {
    const address = { owner, channel, lun, id };
    const key = JSON.stringify(address);
    progress(`Reading FRU ${id}`);
    if (!devices.has(key))
      devices.set(key, { ...address, image: await readImage(bmc, address, notes) });
  }
  const secrets = secretsOf([...devices.values()].flatMap(({ image }) => (image ? [image] : [])));
  const sel = await readLog(bmc, notes, progress);
  return {
    format: CAPTURE_FORMAT,
    version: CAPTURE_VERSION,
    notes,
    limits: bmc.limits,
    sdr: sdr.records.map((record) => maskSdr(record, secrets).toString('hex')),
    sel,
    fru: [...devices.values()].flatMap(({ image, ...address }) =>
      image ? [{ ...address, data: maskFru(image, secrets).toString('hex') }] : [],
    ),
    answers: [...bmc.answers.values()],
  };
}
