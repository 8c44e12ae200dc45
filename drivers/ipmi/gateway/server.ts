import type { DriverContext, Positions } from '../../../src/model/driver.ts';
import { ServerPolicy } from '../../kit/server/policy.ts';
import { type Committed, PendingChanges } from '../alarms/pending-changes.ts';
import type { IpmiSettings } from '../config.ts';
import type { Link } from '../link/types.ts';
import type { Catalogue } from '../sdr/catalogue.ts';
import type { CatalogueKeeper } from '../sdr/keeper.ts';
import { Survey } from '../sensors/survey.ts';
import { Turns } from './cadence.ts';

/** A catalogue, and what has been read of its sensors. */
export interface Sensors {
  catalogue: Catalogue;
  survey: Survey;
  /** When the catalogue last changed, on the monotonic clock. */
  since: number;
}

/** What the parts of one running IPMI source share. */
export class Server {
  readonly settings: IpmiSettings;
  readonly context: DriverContext;
  readonly link: Link;
  readonly keeper: CatalogueKeeper;
  readonly policy: ServerPolicy;
  /** Whoever begins a set of pending changes holds the turn until they are committed. */
  readonly turns = new Turns();
  sensors: Sensors | undefined;
  #refreshing: Promise<Sensors> | undefined;
  readonly #said = new Map<string, string>();

  constructor(settings: IpmiSettings, context: DriverContext, link: Link, keeper: CatalogueKeeper) {
    this.settings = settings;
    this.context = context;
    this.link = link;
    this.keeper = keeper;
    this.policy = new ServerPolicy(settings.severities, settings.ecc);
  }

  /** Checks the catalogue against the BMC. Callers who ask at once share one check. */
  refresh(): Promise<Sensors> {
    this.#refreshing ??= this.#refresh().finally(() => {
      this.#refreshing = undefined;
    });
    return this.#refreshing;
  }

  async #refresh(): Promise<Sensors> {
    const { clock, name } = this.context;
    const catalogue = await this.keeper.refresh(this.link);
    if (this.sensors?.catalogue !== catalogue) {
      this.sensors = {
        catalogue,
        survey: new Survey({ name, bmc: this.link, clock, catalogue, policy: this.policy }),
        since: clock.monotonic(),
      };
    }
    const { incomplete, sensors } = catalogue;
    this.warnOnce(
      'sdr',
      incomplete &&
        `the list of sensors is incomplete: ${incomplete}; going on with ${sensors.length}`,
    );
    return this.sensors;
  }

  openChanges(): PendingChanges {
    const { context } = this;
    return new PendingChanges(context.name, this.policy, {
      active: context.activeAlarms(),
      present: context.position('present') as Committed['present'],
      ecc: context.position('ecc') as Committed['ecc'],
    });
  }

  /** Touches the journal only if there is something to write. */
  async commit(pending: PendingChanges, positions?: Positions): Promise<void> {
    if (!pending.changed && !positions) return;
    await this.context.report(pending.observations, { ...pending.positions, ...positions });
  }

  /** Logs a lasting problem when it begins or changes. No message means that it is over. */
  warnOnce(topic: string, message: string | undefined): void {
    if (message === undefined) this.#said.delete(topic);
    else if (this.#said.get(topic) !== message) {
      this.#said.set(topic, message);
      this.context.log.warn(message);
    }
  }
}
