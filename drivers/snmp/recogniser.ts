import type { DriverContext } from '../../src/model/driver.ts';
import { LINK_ALARM_TYPE, type Observation } from '../../src/model/observation.ts';
import { shippedProfileFiles } from '../../src/profiles/library.ts';
import { type Reader, Refused } from './client.ts';
import { type Recognition, recognise, UNKNOWN_DEVICE, unknownDeviceHint } from './recognition.ts';

/** An agent that is starting has only its system group, which must not pass for another device. */
const DOUBTFUL_ROUNDS = 5;

/** Remembers what a source's device is, and notices when another takes its place. */
export class Recogniser {
  known: Recognition | undefined;
  readonly #context: DriverContext;
  #doubts = 0;

  constructor(context: DriverContext) {
    this.#context = context;
    const stored = context.position('recognised') as Recognition | undefined;
    this.known = shippedProfileFiles().has(stored?.profile ?? '') ? stored : undefined;
  }

  /**
   * Gives what the device now is if that is news, or `doubtful` if it should not be polled.
   * `thorough` is for a device that has restarted or was out of reach.
   */
  async check(
    reader: Reader,
    sysObjectID: string | undefined,
    thorough: boolean,
  ): Promise<Recognition | 'doubtful' | undefined> {
    const { known } = this;
    const sameId = known !== undefined && (sysObjectID ?? known.sysObjectID) === known.sysObjectID;
    if (sameId && !thorough && this.#doubts === 0 && (await this.#hasMarker(reader)))
      return undefined;
    const found = await recognise(reader);
    const vanished = sameId && found.profile === UNKNOWN_DEVICE && known.profile !== UNKNOWN_DEVICE;
    if (vanished && ++this.#doubts <= DOUBTFUL_ROUNDS) return 'doubtful';
    this.#doubts = 0;
    return sameId && found.profile === known.profile ? undefined : found;
  }

  /** Stores it, and ends the alarms of the device that it replaces. */
  async accept(found: Recognition, description: string | undefined): Promise<void> {
    const { name: resource, log, configPath } = this.#context;
    const before = this.known;
    const observations: Observation[] = [];
    const tell = (type: string, text: string): void => {
      log.warn(text);
      observations.push({ kind: 'event', resource, type, severity: 'warning', text });
    };
    const swapped =
      before && (before.profile !== UNKNOWN_DEVICE || before.sysObjectID !== found.sysObjectID);
    if (swapped) {
      const show = ({ profile, sysObjectID = 'none' }: Recognition): string =>
        `${profile} (sysObjectID ${sysObjectID})`;
      tell('device-changed', `the device was ${show(before)}, and is now ${show(found)}`);
    }
    // The next poll settles the alarms of a profile that stays.
    const stale = swapped && before.profile !== found.profile ? this.#context.activeAlarms() : [];
    for (const { resource, type, qualifier } of stale) {
      if (type === LINK_ALARM_TYPE) continue;
      observations.push({
        kind: 'clear',
        resource,
        type,
        qualifier,
        text: 'The device was replaced',
      });
    }
    if (found.profile === UNKNOWN_DEVICE)
      tell('unknown-device', unknownDeviceHint(found, configPath));
    else log.info(`recognised as ${found.profile}: ${description}`);
    await this.#context.report(observations, {
      recognised: found,
      ...(swapped && { seen: undefined, serial: undefined }),
    });
    this.known = found;
  }

  async #hasMarker(reader: Reader): Promise<boolean> {
    const marker = this.known?.marker;
    if (marker === undefined) return true;
    try {
      return (await reader.holds([marker]))[0] === true;
    } catch (error) {
      if (error instanceof Refused) return true;
      throw error;
    }
  }
}
