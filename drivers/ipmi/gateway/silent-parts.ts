import type { Clock } from '../../../src/model/clock.ts';
import { partKindOf } from '../codes/states.ts';
import type { Sensor } from '../sdr/catalogue.ts';
import { isPresent, isTachometer, presenceStatesOf } from '../sensors/presence.ts';
import type { Survey } from '../sensors/survey.ts';

const POLLS = 3;
/** How long a part must be silent while others of its kind answer, by how it is silent. */
const PATIENCE = { off: 3_000, unavailable: 8_000, unanswered: Infinity } as const;
/** With none of its kind to compare it with. A BMC that starts, or a long POST, takes minutes. */
const PATIENCE_ALONE = 900_000;
/** A BMC that has restarted brings its sensors back one by one. */
const AFTER_LOGIN = 60_000;

/** Finds parts whose sensors have fallen silent: many BMCs say no more than that of a pulled supply. */
export class SilentParts {
  readonly survey: Survey;
  readonly #clock: Clock;
  readonly #parts: readonly Sensor[];
  readonly #silent = new Map<Sensor, { since: number; polls: number }>();
  #notBefore = -Infinity;

  constructor(survey: Survey, clock: Clock) {
    this.survey = survey;
    this.#clock = clock;
    this.#parts = survey.catalogue.sensors.filter(
      (sensor) => sensor.polled && (isTachometer(sensor) || presenceStatesOf(sensor)),
    );
  }

  /** The session was lost, perhaps with a restart of the BMC. */
  interrupt(): void {
    this.#silent.clear();
    this.#notBefore = this.#clock.monotonic() + AFTER_LOGIN;
  }

  /** Call after each poll. Returns those that `wasPresent` and have been silent for too long. */
  gone(wasPresent: (sensor: Sensor) => boolean): Sensor[] {
    const now = this.#clock.monotonic();
    const { survey } = this;
    return this.#parts.filter((sensor) => {
      const silence = survey.reader.silence(sensor);
      if (!silence || !wasPresent(sensor) || this.#isExcused(sensor)) {
        this.#silent.delete(sensor);
        return false;
      }
      const silent = this.#silent.get(sensor) ?? { since: now, polls: 0 };
      this.#silent.set(sensor, silent);
      if (++silent.polls < POLLS || now < this.#notBefore) return false;
      const plain = this.#hasWitness(sensor) || this.#standsOut(sensor, wasPresent);
      if (!plain && now - silent.since < PATIENCE_ALONE) return false;
      return now - silent.since >= PATIENCE[silence];
    });
  }

  /** Only supplies are watched on standby, and another sensor may already tell of the absence. */
  #isExcused(sensor: Sensor): boolean {
    const { survey } = this;
    if (survey.isAbsent(sensor)) return true;
    return partKindOf(sensor) !== 'power-supply' && survey.isOff();
  }

  /** The only fan or supply is silent while other sensors answer. No POST explains that. */
  #standsOut(sensor: Sensor, wasPresent: (sensor: Sensor) => boolean): boolean {
    const { survey } = this;
    if (!['fan', 'power-supply'].includes(partKindOf(sensor))) return false;
    const shared = this.#parts.some(
      (other) => other !== sensor && wasPresent(other) && survey.reader.silence(other),
    );
    return !shared && survey.catalogue.sensors.some((other) => survey.latest(other));
  }

  /** Whether another part of its kind answers, so that the silence is not the BMC's or the server's. */
  #hasWitness(sensor: Sensor): boolean {
    return this.#parts.some((other) => {
      const alike =
        other.sensorType === sensor.sensorType && other.readingType === sensor.readingType;
      const sample = alike ? this.survey.latest(other) : undefined;
      return sample && isPresent(other, sample);
    });
  }
}
