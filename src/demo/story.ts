import { sleep, systemClock } from '../model/clock.ts';
import type { LossyLink } from './lossy-link.ts';
import type { RadioFault } from './radio/tl1-radio.ts';
import type { Site } from './site.ts';

/** A site's equipment, and its link to the manager. */
export interface Stage extends Site {
  link: LossyLink;
}

type Scene = [second: number, caption: string, act: (stage: Stage) => void];

export interface Story {
  site: string;
  labels: Record<string, string>;
  scenes: readonly Scene[];
  /** After this many seconds it starts again. Without it, it is played once. */
  cycle?: number;
}

const TRANSMITTER: RadioFault = {
  aid: 'RADIO-2-1',
  condition: 'PWR',
  code: 'MJ',
  text: 'Transmitter has lost its supply',
};
const INPUT_LOST = 3;

function mains(present: boolean): (site: Site) => void {
  return ({ plant, bmc, radio }): void => {
    // The plant notices first, and is the last to say that all is well.
    if (!present) plant.setMains(false);
    setTimeout(() => {
      bmc.setState('PSU2 Status', INPUT_LOST, !present);
      if (present) radio.clear(TRANSMITTER);
      else radio.raise(TRANSMITTER);
    }, 150).unref();
    if (present) setTimeout(() => plant.setMains(true), 900).unref();
  };
}

const flaps = Array.from(
  { length: 10 },
  (_, at): Scene => [
    9 + at * 0.3,
    at === 0 ? 'the radio link flaps five times; a rule reports two, and then the end' : '',
    ({ radio }) => (at % 2 === 0 ? radio.raise() : radio.clear()),
  ],
);

const SCENES: readonly Scene[] = [
  [0.3, "the server's inlet warms to 42 °C", ({ bmc }) => bmc.setReading('Inlet Temp', 42)],
  [1, 'rain sets in, and the microwave link fades', ({ plant }) => plant.setFade(27)],
  [2, 'the inlet reaches 47 °C', ({ bmc }) => bmc.setReading('Inlet Temp', 47)],
  [3, 'the fade deepens until the link loses its frame', ({ plant }) => plant.setFade(37)],
  [4, 'a memory module corrects an error', ({ bmc }) => bmc.logEvent('DIMM A1', 0)],
  [
    5.5,
    'mains fails; a power supply and a transmitter follow, and one root cause is sent',
    mains(false),
  ],
  [7.5, 'fan 2 stalls', ({ bmc }) => bmc.setReading('Fan2', 0)],
  [
    8,
    'a drive of the Redfish server fails; five resources say so, and one alarm is sent',
    ({ server2 }) => server2.setDrive(true),
  ],
  ...flaps,
  [
    12.5,
    'a rectifier of the DC plant fails; it was recognised by SNMP, with no profile given',
    ({ rectifiers }) => rectifiers.setFailed(true),
  ],
  [13, 'the inlet cools to 23 °C', ({ bmc }) => bmc.setReading('Inlet Temp', 23)],
  [15, 'the rain passes', ({ plant }) => plant.setFade(0)],
  [17, 'mains returns', mains(true)],
  [40, 'the drive is replaced', ({ server2 }) => server2.setDrive(false)],
  [43, 'the rectifier is replaced', ({ rectifiers }) => rectifiers.setFailed(false)],
  [45, 'fan 2 is replaced', ({ bmc }) => bmc.setReading('Fan2', 4800)],
];

export const STORIES: readonly Story[] = [
  { site: 'hilltop-7', labels: { region: 'north' }, scenes: SCENES, cycle: 50 },
  {
    site: 'harbour-1',
    labels: { region: 'south' },
    scenes: [
      [
        4.5,
        'mains fails, and stays away; this site also reports what follows from it',
        mains(false),
      ],
      [20, 'the server room warms to 43 °C', ({ bmc }) => bmc.setReading('Inlet Temp', 43)],
    ],
  },
  {
    site: 'valley-4',
    labels: { region: 'north' },
    scenes: [
      [2.5, 'fan 1 stalls', ({ bmc }) => bmc.setReading('Fan1', 0)],
      [
        22,
        'the uplink is cut; what an operator does now will be pending',
        ({ link }) => link.impair({ cut: ['up', 'down'] }),
      ],
      [40, 'the radio loses its signal, which is stored', ({ radio }) => radio.raise()],
      [100, 'the uplink returns', ({ link }) => link.impair({ cut: [] })],
      [130, 'the radio has its signal again', ({ radio }) => radio.clear()],
      [135, 'fan 1 is replaced', ({ bmc }) => bmc.setReading('Fan1', 4800)],
    ],
    cycle: 150,
  },
  { site: 'quarry-9', labels: { region: 'south' }, scenes: [] },
];

/** Plays a site's faults until `ended` aborts. */
export async function playStory(
  { site, scenes, cycle = Infinity }: Story,
  stage: Stage,
  tell: (site: string, caption: string) => void,
  ended: AbortSignal,
): Promise<void> {
  for (let start = systemClock.monotonic(); start < Infinity; start += cycle * 1000) {
    for (const [second, caption, act] of scenes) {
      await sleep(systemClock, start + second * 1000 - systemClock.monotonic(), ended);
      if (ended.aborted) return;
      if (caption) tell(site, caption);
      act(stage);
    }
  }
}
