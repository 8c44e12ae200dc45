/** Get Power Reading: DCMI 1.5, section 6.6.1. Many servers have no sensor for their power. */
import type { Clock } from '../../../src/model/clock.ts';
import type { Reading } from '../../../src/model/equipment.ts';
import { ask, type Bmc, gives, NET_FN } from '../bmc.ts';
import { resourceOf } from './judge.ts';

const DCMI = 0xdc;
const REQUEST = { netFn: NET_FN.group, command: 0x02, data: [DCMI, 1, 0, 0] };
const MEASURING = 0x40;
const ASK_AGAIN = 600_000;
const NAME = 'DCMI Power';

export class PowerMeter {
  readonly #bmc: Bmc;
  readonly #clock: Clock;
  /** Undefined until the BMC has given one, and null while it gives none. */
  #watts: number | null | undefined;
  #askedAt = -Infinity;

  constructor(bmc: Bmc, clock: Clock) {
    this.#bmc = bmc;
    this.#clock = clock;
  }

  async read(): Promise<void> {
    const proven = this.#watts !== undefined;
    const now = this.#clock.monotonic();
    if (!proven && now - this.#askedAt < ASK_AGAIN) return;
    this.#askedAt = now;
    // A BMC may ignore a command that it lacks, and repeating it would hold up the poll.
    const reply = await ask(this.#bmc, { ...REQUEST, once: !proven });
    const sound = gives(reply, 18) && reply.data[0] === DCMI;
    const watts = sound ? reply.data.readUInt16LE(1) : 0;
    // OpenBMC gives true readings while it says that it does not measure.
    const measured =
      sound && watts !== 0xffff && (watts > 0 || reply.data.readUInt8(17) & MEASURING);
    if (measured) this.#watts = watts;
    else if (proven) this.#watts = null;
  }

  /** Has a BMC that gave nothing asked again at the next poll. */
  rouse(): void {
    this.#askedAt = -Infinity;
  }

  /** None if the BMC has never measured. */
  readings(source: string): Reading[] {
    if (this.#watts === undefined) return [];
    return [
      {
        id: 'dcmi.power',
        name: NAME,
        type: 'power',
        value: this.#watts,
        unit: 'Watts',
        status: this.#watts === null ? 'unknown' : 'ok',
        states: [],
        thresholds: {},
        precision: 0,
        resource: resourceOf(source, NAME),
        subsystem: 'power',
      },
    ];
  }
}
