import { BackOff } from '../../../src/model/back-off.ts';
import type { Clock } from '../../../src/model/clock.ts';
import { messageOf } from '../../../src/model/errors.ts';
import type { Logger } from '../../../src/model/logger.ts';
import type { Bmc } from '../bmc.ts';
import { type Device, readDevice } from '../device.ts';
import { withPlatform } from '../vendors/vendor.ts';
import type { Workaround } from '../workarounds.ts';
import { type CachedSdr, readCache, writeCache } from './cache.ts';
import { Catalogue } from './catalogue.ts';
import {
  type Progress,
  type RepositoryInfo,
  readRepository,
  readRepositoryInfo,
} from './repository.ts';

const FIRST_PAUSE = 5_000;
const LONGEST_PAUSE = 3_600_000;

export interface KeeperOptions {
  clock: Clock;
  log: Logger;
  /** Without one, nothing is cached. */
  cacheFile?: string | undefined;
  /** Reads the records even if the cache has them. */
  fresh?: boolean | undefined;
  progress?: Progress;
  workarounds?: readonly Workaround[] | undefined;
}

const digestOf = (records: readonly Buffer[]): string => Buffer.concat(records).toString('latin1');

/** Keeps a catalogue in step with a BMC, reading the SDRs only when they may have changed. */
export class CatalogueKeeper {
  device: Device | undefined;
  readonly #options: KeeperOptions;
  #sdr: CachedSdr | undefined;
  #catalogue: Catalogue | undefined;
  /** Grows while reading again brings nothing new, as when a BMC's stamp is its clock. */
  readonly #backOff = new BackOff(FIRST_PAUSE, LONGEST_PAUSE);
  #notBefore = -Infinity;
  /** The stamp has changed without the records. */
  #restless = false;

  constructor(options: KeeperOptions) {
    this.#options = options;
    const { cacheFile, fresh } = options;
    this.#sdr = cacheFile === undefined || fresh ? undefined : readCache(cacheFile);
  }

  get preferredSuite(): number | undefined {
    return this.#sdr?.cipherSuite;
  }

  /** Gives the same object for as long as the records stay the same. */
  async refresh(bmc: Bmc & { cipherSuite?: number | undefined }): Promise<Catalogue> {
    const [device, repository] = await Promise.all([
      readDevice(bmc),
      readRepositoryInfo(bmc, 'repository'),
    ]);
    this.device = device ?? this.device;
    const own = this.device?.deviceSdrsOnly && !repository?.count;
    const info = own ? await readRepositoryInfo(bmc, 'device') : repository;
    const fingerprint = this.device?.fingerprint ?? '';
    const held = this.#sdr?.device === fingerprint ? this.#sdr : undefined;
    const sdr = held && this.#stands(held, info) ? held : await this.#read(bmc, info, held);
    const { cipherSuite } = bmc;
    const changed =
      !held ||
      (sdr !== held &&
        (sdr.incomplete !== held.incomplete || digestOf(sdr.records) !== digestOf(held.records)));
    // Asked before anything is kept: a link that fails here must leave the change to be seen again.
    const model = changed || !this.#catalogue ? await withPlatform(bmc, this.device) : undefined;
    // A new stamp alone is saved once a run: one that never rests would wear the flash.
    const restamped = sdr !== held && !this.#catalogue;
    this.#sdr = { ...sdr, device: fingerprint, cipherSuite };
    if (changed || restamped || cipherSuite !== held?.cipherSuite) this.#save(this.#sdr);
    if (sdr !== held) {
      this.#restless = !changed && sdr.stamp !== held?.stamp;
      this.#rest(changed && sdr.incomplete === undefined);
    }
    if (changed || !this.#catalogue) {
      const firmware = { model, workarounds: this.#options.workarounds };
      this.#catalogue = new Catalogue(sdr.records, sdr.incomplete, firmware);
    }
    return this.#catalogue;
  }

  #stands(held: CachedSdr, info: RepositoryInfo | undefined): boolean {
    // A BMC that gives no stamp just now says nothing against the one that it gave before.
    const sameStamp = info ? info.stamp === held.stamp : held.stamp !== '' || !!this.#catalogue;
    if (sameStamp && held.incomplete === undefined) return true;
    const resting = this.#options.clock.monotonic() < this.#notBefore;
    return resting && (sameStamp || this.#restless);
  }

  async #read(
    bmc: Bmc,
    info: RepositoryInfo | undefined,
    held: CachedSdr | undefined,
  ): Promise<CachedSdr> {
    const { clock, progress } = this.#options;
    const target = info ?? { store: 'repository', count: undefined };
    const { records, incomplete: broken } = await readRepository(bmc, target, clock, progress);
    const incomplete =
      broken ?? (records.length === 0 ? 'the BMC lists none, as while it starts' : undefined);
    const stamp = info?.stamp ?? '';
    if (incomplete === undefined) return { device: '', stamp, records };
    // A read that broke off must not make sensors vanish: the earlier records fill its gaps.
    const ids = new Set(records.map((record) => record.readUInt16LE(0)));
    const earlier = held?.records.filter((record) => !ids.has(record.readUInt16LE(0))) ?? [];
    return { device: '', stamp, records: [...records, ...earlier], incomplete };
  }

  #rest(fruitful: boolean): void {
    if (fruitful) this.#backOff.reset();
    this.#notBefore = this.#options.clock.monotonic() + (fruitful ? 0 : this.#backOff.next());
  }

  #save(sdr: CachedSdr): void {
    const { cacheFile, log } = this.#options;
    try {
      if (cacheFile !== undefined) writeCache(cacheFile, sdr);
    } catch (error) {
      log.warn(`cannot cache the SDR (${messageOf(error)}); each start will read it again`);
    }
  }
}
