import { systemClock } from '../../../src/model/clock.ts';
import type { Reading, Thresholds } from '../../../src/model/equipment.ts';
import { silentLogger } from '../../../src/model/logger.ts';
import { ServerPolicy } from '../../kit/server/policy.ts';
import type {
  EventLog,
  ServerCapture,
  ServerInventory,
  ServerSession,
  Terminal,
} from '../../kit/server/session.ts';
import { readFrus } from '../fru/devices.ts';
import { Layout } from '../fru/parts.ts';
import { openLink } from '../link/index.ts';
import { type Link, LinkError, type LinkOptions } from '../link/types.ts';
import { CatalogueKeeper } from '../sdr/keeper.ts';
import { Survey } from '../sensors/survey.ts';
import { findSensor, prepareIdentify, prepareThresholds } from '../writes.ts';
import { describeFru, nameOfFru } from './devices.ts';
import { type KnownBmc, SystemEventLog } from './log.ts';

export interface SessionOptions {
  link: LinkOptions;
  /** Where the SDRs are kept between commands. */
  cacheFile: string | undefined;
  /** Read them again, even if they seem unchanged. */
  fresh: boolean;
}

type Counter = (done: number, total: number | undefined) => void;

/** One command's session with a BMC. */
export class IpmiSession implements ServerSession {
  readonly name: string;
  readonly #options: SessionOptions;
  readonly #terminal: Terminal;
  readonly #keeper: CatalogueKeeper;
  #link: Promise<Link> | undefined;

  constructor(options: SessionOptions, terminal: Terminal) {
    this.name = options.link.host ?? 'local';
    this.#options = options;
    this.#terminal = terminal;
    this.#keeper = new CatalogueKeeper({
      clock: systemClock,
      log: { ...silentLogger, warn: terminal.warn },
      cacheFile: options.cacheFile,
      fresh: options.fresh,
      workarounds: options.link.workarounds,
      progress: this.#counting('sensor records'),
    });
  }

  connect(): Promise<void> {
    return this.#onLink((link) => link.connect());
  }

  async close(): Promise<void> {
    await (await this.#link?.catch(() => undefined))?.close();
  }

  readings(): Promise<Reading[]> {
    return this.#onKnown((bmc) => this.#read(bmc, this.#counting('sensors')));
  }

  inventory(): Promise<ServerInventory> {
    return this.#onKnown(async (bmc) => {
      const { link, catalogue, survey } = bmc;
      const [frus, readings] = await Promise.all([
        readFrus(link, catalogue, this.#counting('FRU devices')),
        this.#read(bmc),
      ]);
      const parts = new Layout(catalogue, frus).parts({
        source: this.name,
        device: this.#keeper.device,
        powerOn: survey.chassis?.powerOn,
        latest: (sensor) => survey.latest(sensor),
        readings: new Map(readings.map((reading) => [reading.id, reading])),
        alarms: [],
        modules: undefined,
      });
      for (const fru of frus) {
        if (fru.warnings.length > 0 && (fru.chassis ?? fru.board ?? fru.product))
          this.#terminal.warn(`FRU ${nameOfFru(fru)}: ${fru.warnings.join('; ')}`);
      }
      return { parts, readings, devices: frus.map(describeFru) };
    });
  }

  log(): Promise<EventLog> {
    return this.#onKnown(async (bmc) => new SystemEventLog(bmc, this.#terminal));
  }

  identify(seconds: number | 'on'): Promise<string> {
    return this.#onLink(async (link) => {
      const { description, apply } = prepareIdentify({ name: link.address, bmc: link }, seconds);
      await apply();
      return description;
    });
  }

  /** Says what was done. */
  setThresholds(nameOrId: string, thresholds: Thresholds): Promise<string> {
    return this.#onKnown(async ({ link, catalogue, survey: { reader } }) => {
      const sensor = findSensor(this.name, catalogue, nameOrId);
      if (sensor.polled) await reader.refreshLimits(sensor);
      const write = prepareThresholds({ name: this.name, bmc: link }, reader, sensor, thresholds);
      await write.apply();
      return write.description;
    });
  }

  async capture(): Promise<ServerCapture> {
    const { recordCapture } = await import('../capture/record.ts');
    const { formatCapture } = await import('../capture/format.ts');
    const capture = await this.#onLink((link) =>
      recordCapture(link, systemClock, this.#terminal.progress, this.#options.link.workarounds),
    );
    const [sdr, sel, fru] = [capture.sdr, capture.sel?.records ?? [], capture.fru];
    return {
      text: formatCapture(capture),
      contents: `${sdr.length} SDRs, ${sel.length} log records and ${fru.length} FRU devices`,
      counts: { sdr: sdr.length, sel: sel.length, fru: fru.length },
      notes: capture.notes,
    };
  }

  async #read({ catalogue, survey }: KnownBmc, count?: Counter): Promise<Reading[]> {
    await survey.read(count);
    return [
      ...catalogue.sensors.map((sensor) => survey.reading(sensor)),
      ...survey.otherReadings(),
    ];
  }

  #counting(what: string): Counter {
    return (done: number, total: number | undefined): void =>
      this.#terminal.progress(`Reading ${what}: ${done}${total ? ` of ${total}` : ''}`);
  }

  /** Names the BMC in any failure of the link. */
  async #onLink<T>(work: (link: Link) => Promise<T>): Promise<T> {
    const { preferredSuite } = this.#keeper;
    this.#link ??= openLink({ ...this.#options.link, preferredSuite });
    const link = await this.#link;
    try {
      return await work(link);
    } catch (error) {
      throw error instanceof LinkError
        ? new LinkError(error.code, `${link.address}: ${error.message}`)
        : error;
    }
  }

  /** Gets the SDRs first, from the cache if the BMC still has the same. */
  #onKnown<T>(work: (bmc: KnownBmc) => Promise<T>): Promise<T> {
    return this.#onLink(async (link) => {
      const catalogue = await this.#keeper.refresh(link);
      const { incomplete } = catalogue;
      if (incomplete)
        this.#terminal.warn(`${link.address}: the list of sensors is incomplete: ${incomplete}`);
      const policy = new ServerPolicy();
      const survey = new Survey({
        name: this.name,
        bmc: link,
        clock: systemClock,
        catalogue,
        policy,
      });
      return work({ link, catalogue, survey, policy });
    });
  }
}
