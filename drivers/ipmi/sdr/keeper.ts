import type { Clock } from '../../../src/model/clock.ts';
import { messageOf } from '../../../src/model/errors.ts';
import type { Logger } from '../../../src/model/logger.ts';
import type { Bmc } from '../bmc.ts';
import { type Device, readDevice } from '../device.ts';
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
}

const digestOf = (records: readonly Buffer[]): string => Buffer.concat(records).toString('latin1');

/** Keeps a catalogue in step with a BMC, reading the SDRs only when they may have changed. */
export class CatalogueKeeper {
  device: Device | undefined;
  readonly #options: KeeperOptions;
  #sdr: CachedSdr | undefined;
  #catalogue: Catalogue | undefined;
  /** Grows while reading again brings nothing new, as when a BMC's stamp is its clock. */
  #pause = 0;
  #notBefore = 0;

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
    const own = !repository || (this.device?.deviceSdrsOnly && repository.count === 0);
    const info = (own ? await readRepositoryInfo(bmc, 'device') : undefined) ?? repository;
    const fingerprint = this.device?.fingerprint ?? '';
    const held = this.#sdr?.device === fingerprint ? this.#sdr : undefined;
    const current = held && held.incomplete === undefined && held.stamp === info?.stamp;
    const resting = this.#catalogue && this.#options.clock.monotonic() < this.#notBefore;
    const sdr = held && (current || resting) ? held : await this.#read(bmc, info, held);
    const { cipherSuite } = bmc;
    const changed =
      !held ||
      (sdr !== held &&
        (sdr.incomplete !== held.incomplete || digestOf(sdr.records) !== digestOf(held.records)));
    // A new stamp alone is saved once a run: one that never rests would wear the flash.
    const restamped = sdr !== held && !this.#catalogue;
    this.#sdr = { ...sdr, device: fingerprint, cipherSuite };
    if (changed || restamped || cipherSuite !== held?.cipherSuite) this.#save(this.#sdr);
    if (sdr !== held) this.#rest(changed && sdr.incomplete === undefined);
    if (changed || !this.#catalogue) this.#catalogue = new Catalogue(sdr.records, sdr.incomplete);
    return this.#catalogue;
  }

  async #read(
    bmc: Bmc,
    info: RepositoryInfo | undefined,
    held: CachedSdr | undefined,
  ): Promise<CachedSdr> {
    const { clock, progress } = this.#options;
    const target = info ?? { store: 'repository', count: undefined };
    const { records, incomplete } = await readRepository(bmc, target, clock, progress);
    const stamp = info?.stamp ?? '';
    if (incomplete === undefined) return { device: '', stamp, records };
    // A read that broke off must not make sensors vanish: the earlier records fill its gaps.
    const ids = new Set(records.map((record) => record.readUInt16LE(0)));
    const earlier = held?.records.filter((record) => !ids.has(record.readUInt16LE(0))) ?? [];
    return { device: '', stamp, records: [...records, ...earlier], incomplete };
  }

  #rest(fruitful: boolean): void {
    this.#pause = fruitful ? 0 : Math.min(LONGEST_PAUSE, Math.max(FIRST_PAUSE, this.#pause * 2));
    this.#notBefore = this.#options.clock.monotonic() + this.#pause;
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
