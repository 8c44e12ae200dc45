/** What one BMC's maker does in its own way: profiles/servers/vendors. */
import { shippedVendors } from '../../kit/server/shipped.ts';
import { ask, type Bmc, gives } from '../bmc.ts';
import type { Meaning, State } from '../codes/states.ts';
import type { IpmiRequest } from '../link/types.ts';
import type { Workaround } from '../workarounds.ts';
import { fill, type Template } from './template.ts';

type Manufacturers = number[] | 'any';

interface Match {
  /** Those of the profile, if absent. */
  manufacturers?: Manufacturers;
  products?: number[];
  type?: number;
  /** The event/reading type; sensor-specific if absent. */
  reading?: number;
  entities?: number[];
  /** A regular expression for the sensor's name, in any case. */
  label?: string;
  /** With either of these, it matches only records of the log. */
  data2?: number;
  data3?: number;
}

type StateEntry = Omit<State, 'key'> & { name: string };

interface SensorRule {
  match: Match | Match[];
  kind?: string;
  /** By offset. */
  states?: Record<number, StateEntry>;
  /** For the offsets that `states` leaves out. */
  every?: StateEntry;
  needsPower?: boolean;
  details?: Template;
}

interface ModuleMatch {
  products?: number[];
  /** The answer to the profile's `platform` request. */
  platform?: number;
  /** The number of the sensor that logs the record, and the states that it logs so. */
  numbers?: number[];
  offsets?: number[];
}

/** The first that matches a record decides. `slots` are named by data 3, which counts from 1. */
type ModuleRule = ModuleMatch &
  (Template | { bitmap: Record<number, number> } | { slots: string[] });

interface RecordRule extends Template {
  type: number;
  /** The one that the record itself names. */
  manufacturer?: number;
  name: string;
}

export interface VendorProfile {
  name: string;
  manufacturers: Manufacturers;
  workarounds?: Workaround[];
  /** A request whose answer's first byte tells the maker's generations apart. */
  platform?: IpmiRequest;
  sensors?: SensorRule[];
  modules?: ModuleRule[];
  records?: RecordRule[];
}

/** A sensor, or an event with what its sensor's SDR adds. */
export interface Candidate {
  sensorType: number;
  readingType: number;
  label?: string | undefined;
  entity?: { id: number } | undefined;
  data2?: number;
  data3?: number;
}

export interface Model {
  manufacturer: number;
  product: number;
  platform?: number | undefined;
}

const OFFSETS = 16;
let shipped: VendorProfile[] | undefined;

function allProfiles(): VendorProfile[] {
  shipped ??= shippedVendors() as VendorProfile[];
  return shipped;
}

const profileOf = (manufacturer: number): VendorProfile | undefined =>
  allProfiles().find(({ manufacturers: by }) => by !== 'any' && by.includes(manufacturer));

/** The same, with its platform where its profile says how to ask for that. */
export async function withPlatform(bmc: Bmc, model: Model | undefined): Promise<Model | undefined> {
  const request = model && profileOf(model.manufacturer)?.platform;
  if (!request) return model;
  const reply = await ask(bmc, request);
  return { ...model, platform: gives(reply, 1) ? reply.data[0] : undefined };
}

function meaningOf({ kind, states = {}, every, needsPower, details }: SensorRule): Meaning {
  const listed = Array.from({ length: OFFSETS }, (_, offset) => {
    const entry = states[offset] ?? every;
    return entry && { key: entry.name, ...entry };
  });
  const coded = listed.some((state) => state?.codes);
  return { kind, states: listed, coded, needsPower, details };
}

function dellModules(perCpu: Record<number, number>, record: Buffer): string | undefined {
  const [group, bits] = [record.readUInt8(14), record.readUInt8(15)];
  const slots = perCpu[group >> 4];
  const first = (group & 0x0f) === 0x0f ? 0 : (group & 0x0f) * 8;
  if (slots === undefined || bits === 0 || bits === 0xff) return undefined;
  const names = [0, 1, 2, 3, 4, 5, 6, 7]
    .filter((bit) => (bits >> bit) & 1)
    .map((bit) => first + bit)
    .map((slot) => `${String.fromCharCode(65 + Math.floor(slot / slots))}${(slot % slots) + 1}`);
  return names.every((name) => /^[A-Z]/.test(name)) ? `DIMM ${names.join(' and ')}` : undefined;
}

export class Vendor {
  /** Of its profile, if it has one. */
  readonly name: string | undefined;
  readonly workarounds: readonly Workaround[];
  readonly #sensors: { match: Match; label: RegExp | undefined; meaning: Meaning }[] = [];
  readonly #modules: ModuleRule[];
  readonly #records: RecordRule[];

  constructor({ manufacturer, product, platform }: Model = { manufacturer: 0, product: 0 }) {
    const made = (by: Manufacturers): boolean => by === 'any' || by.includes(manufacturer);
    const fits = ({ products }: { products?: number[] }): boolean =>
      products?.includes(product) ?? true;
    const own = profileOf(manufacturer);
    // The maker's own rules come before those for everyone.
    const profiles = [...(own ? [own] : []), ...allProfiles().filter((profile) => profile !== own)];
    for (const { manufacturers, sensors = [] } of profiles) {
      for (const rule of sensors) {
        for (const match of [rule.match].flat()) {
          if (!made(match.manufacturers ?? manufacturers) || !fits(match)) continue;
          const label = match.label === undefined ? undefined : new RegExp(match.label, 'i');
          this.#sensors.push({ match, label, meaning: meaningOf(rule) });
        }
      }
    }
    this.name = own?.name;
    this.workarounds = own?.workarounds ?? [];
    this.#modules = (own?.modules ?? []).filter(
      (rule) => fits(rule) && (rule.platform ?? platform) === platform,
    );
    this.#records = profiles.flatMap((each) => (made(each.manufacturers) && each.records) || []);
  }

  /** Undefined where the standard's tables apply, or nothing does. */
  meaningOf(candidate: Candidate): Meaning | undefined {
    const { sensorType, readingType, entity, data2, data3 } = candidate;
    return this.#sensors.find(
      ({ match, label }) =>
        (match.reading ?? 0x6f) === readingType &&
        (match.type ?? sensorType) === sensorType &&
        (match.data2 ?? data2) === data2 &&
        (match.data3 ?? data3) === data3 &&
        (match.entities?.includes(entity?.id ?? -1) ?? true) &&
        (label?.test(candidate.label ?? '') ?? true),
    )?.meaning;
  }

  /** The memory module that the OEM data of a record names, as the board labels it. */
  moduleIn(record: Buffer): string | undefined {
    const [number, offset] = [record.readUInt8(11), record.readUInt8(13) & 0x0f];
    const rule = this.#modules.find(
      ({ numbers, offsets }) =>
        (numbers?.includes(number) ?? true) && (offsets?.includes(offset) ?? true),
    );
    if (rule && 'slots' in rule) {
      const slot = rule.slots[record.readUInt8(15) - 1];
      return slot && `DIMM ${slot}`;
    }
    return rule && ('bitmap' in rule ? dellModules(rule.bitmap, record) : fill(rule, record));
  }

  /** Who wrote an OEM record, and what it says. */
  describe(record: Buffer): { name: string; text: string } | undefined {
    const rule = this.#records.find(
      ({ type, manufacturer }) =>
        type === record[2] && (manufacturer ?? record.readUIntLE(7, 3)) === record.readUIntLE(7, 3),
    );
    const text = rule && fill(rule, record);
    return rule && text !== undefined ? { name: rule.name, text } : undefined;
  }
}
