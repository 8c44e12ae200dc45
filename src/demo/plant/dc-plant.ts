import { every, systemClock, type Timer } from '../../model/clock.ts';
import { parseOid } from '../../snmp/oid.ts';
import { SimulatedAgent } from './agent.ts';

/** The plant has the objects of a NetSure controller, so that the library's profile knows it. */
const ROOT = '1.3.6.1.4.1.6302.2.1';
const RECTIFIERS = [1, 2, 3];
const FAILING = 2;
const LOAD_MILLIAMPS = 42_000;
const [ACTIVATED, DEACTIVATED] = [1, 2];

/** A -48 V plant with three rectifiers that share the load, on SNMP. */
export class DcPlant {
  readonly #agent: SimulatedAgent;
  readonly #timer: Timer;
  #failed = false;

  private constructor(agent: SimulatedAgent) {
    this.#agent = agent;
    agent.set('1.3.6.1.2.1.1.2.0', { type: 'oid', value: parseOid(ROOT) });
    this.#set('1.2.0', 'Simulated NetSure plant');
    for (const unit of RECTIFIERS) this.#set(`2.11.4.1.7.${unit}`, `Rectifier ${unit}`);
    this.#update();
    this.#timer = every(systemClock, 1000, () => this.#update());
  }

  static async start(community: string): Promise<DcPlant> {
    return new DcPlant(await SimulatedAgent.start(community));
  }

  /** Its entry in `sources`, but for the name. It names no profile. */
  get source(): object {
    const { port, community } = this.#agent;
    return { type: 'snmp', host: '127.0.0.1', port, community, poll: '1s' };
  }

  /** One rectifier fails, and the others take its load. */
  setFailed(failed: boolean): void {
    this.#failed = failed;
    this.#update();
  }

  stop(): Promise<void> {
    this.#timer.cancel();
    return this.#agent.close();
  }

  #update(): void {
    const wander = Math.sin(systemClock.monotonic() / 7000);
    const load = Math.round(LOAD_MILLIAMPS / 100 + 15 * wander) * 100;
    const working = RECTIFIERS.filter((unit) => !this.#failed || unit !== FAILING);
    this.#set('2.2.0', 54_400 - Math.round(2 * wander) * 10);
    this.#set('2.3.0', load);
    for (const unit of RECTIFIERS) {
      const works = working.includes(unit);
      this.#set(`2.11.4.1.6.${unit}`, works ? Math.round(load / working.length / 100) * 100 : 0);
      this.#set(`2.11.4.1.8.${unit}`, works ? DEACTIVATED : ACTIVATED);
    }
  }

  #set(arcs: string, value: number | string): void {
    this.#agent.set(
      `${ROOT}.${arcs}`,
      typeof value === 'number' ? { type: 'integer', value } : { type: 'octets', value },
    );
  }
}
