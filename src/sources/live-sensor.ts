import type { Clock } from '../model/clock.ts';
import type { Reading } from '../model/equipment.ts';
import type { Sensor } from './service.ts';
import { Trend } from './trend.ts';

export class LiveSensor implements Sensor {
  /** 0 until its index is in the journal. */
  index = 0;
  readonly source: string;
  reading: Reading;
  updatedAt = 0;
  readonly #clock: Clock;
  #trend: Trend | undefined;

  constructor(source: string, reading: Reading, clock: Clock) {
    this.source = source;
    this.reading = reading;
    this.#clock = clock;
  }

  update(reading: Reading, monotonic: number): void {
    this.reading = reading;
    this.updatedAt = monotonic;
    if (reading.value !== null) this.#trend ??= new Trend();
    this.#trend?.add(monotonic, reading.value);
  }

  trend(): [number, number | null][] {
    return this.#trend?.points(this.#clock.now() - this.#clock.monotonic()) ?? [];
  }
}
