/** Chooses a shipped profile by what a device says and answers. */
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { shippedProfileFiles } from '../../src/profiles/library.ts';
import { type Reader, Refused } from './client.ts';
import { type Recognise, recognise as recogniseKeys } from './profile-keys.ts';
import { type Binding, fieldOf } from './values.ts';

export const SYS_DESCR = '1.3.6.1.2.1.1.1.0';
export const SYS_OBJECT_ID = '1.3.6.1.2.1.1.2.0';
export const SYS_UP_TIME = '1.3.6.1.2.1.1.3.0';
export const SYS_NAME = '1.3.6.1.2.1.1.5.0';
/** The profile of a device that no other claims. It has all the standard MIBs. */
export const UNKNOWN_DEVICE = 'snmp-device';

export interface Recognition {
  profile: string;
  sysObjectID?: string | undefined;
  /** Set if sysObjectID did not decide: the device is the same while it has objects below this. */
  marker?: string | undefined;
}

type Family = Recognise & { name: string };

let families: Family[] | undefined;

/** Only each file's `recognise` is parsed, so that profiles that are not in use cost nothing. */
function shippedFamilies(): Family[] {
  families ??= [...shippedProfileFiles()].flatMap(([name, path]) => {
    const block = /^recognise:.*(\r?\n[ \t].*)*/m.exec(readFileSync(path, 'utf8'))?.[0];
    if (block === undefined) return [];
    return [{ name, ...recogniseKeys.parse(parse(block, { schema: 'failsafe' }).recognise) }];
  });
  return families;
}

export function textOf(binding: Binding | undefined): string | undefined {
  const value = binding && fieldOf(binding, undefined, (oid) => oid);
  return typeof value === 'string' && value !== '' ? value.slice(0, 255) : undefined;
}

/** Some agents give it as text, with a dot in front. */
export const objectIdOf = (binding: Binding | undefined): string | undefined =>
  textOf(binding)?.replace(/^\./, '');

const isBelow = (oid: string, root: string): boolean => `${oid}.`.startsWith(`${root}.`);

/** The first family that has objects in the agent, and where. */
async function firstAnswering(
  reader: Reader,
  candidates: readonly Family[],
): Promise<{ name: string; marker: string } | undefined> {
  const markers = candidates.flatMap(({ name, answers = [] }) =>
    answers.map((marker) => ({ name, marker })),
  );
  const ask = (list: typeof markers): Promise<boolean[]> =>
    reader.holds(list.map(({ marker }) => marker));
  try {
    return markers[(await ask(markers)).indexOf(true)];
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
  }
  // Some agents fail on an OID that is far from their own.
  for (const each of markers) {
    const [held] = await ask([each]).catch((error: unknown): [] => {
      if (error instanceof Refused) return [];
      throw error;
    });
    if (held) return each;
  }
  return undefined;
}

export async function recognise(reader: Reader): Promise<Recognition> {
  const [objectId, description] = await reader
    .get([SYS_OBJECT_ID, SYS_DESCR])
    .catch((error: unknown): [] => {
      if (error instanceof Refused) return [];
      throw error;
    });
  const sysObjectID = objectIdOf(objectId);
  const said = textOf(description)?.toLowerCase() ?? '';
  const all = shippedFamilies();
  const fit = ({ sysObjectID: roots = [] }: Family): number =>
    Math.max(
      0,
      ...roots.filter((root) => isBelow(sysObjectID ?? '', root)).map(({ length }) => length),
    );
  const claimants = [
    ...all.filter(({ sysDescr }) => sysDescr?.some((word) => said.includes(word.toLowerCase()))),
    ...all.filter(fit).sort((a, b) => fit(b) - fit(a)),
  ];
  const sure = await firstAnswering(reader, claimants);
  const claimed = claimants.find(({ name, answers }) => name === sure?.name || !answers);
  if (claimed) return { profile: claimed.name, sysObjectID };

  // A vendor's own MIB says more than a standard one.
  const isStandard = ({ answers }: Family): number =>
    Number(answers?.[0]?.startsWith('1.3.6.1.2.'));
  const others = all.filter(({ answers }) => answers).sort((a, b) => isStandard(a) - isStandard(b));
  const found = await firstAnswering(reader, others);
  if (found) return { profile: found.name, sysObjectID, marker: found.marker };
  // A sysObjectID within a family's own MIB leaves no doubt, even if the agent hides that MIB.
  const named = claimants.find(({ answers }) =>
    answers?.some((root) => isBelow(sysObjectID ?? '', root)),
  );
  return { profile: named?.name ?? UNKNOWN_DEVICE, sysObjectID };
}

export function unknownDeviceHint({ sysObjectID }: Recognition, configPath: string): string {
  const given = sysObjectID ? `sysObjectID ${sysObjectID}` : 'no sysObjectID';
  return `no shipped profile fits this device (${given}), so only standard MIBs are read; draft one from the output of snmpwalk with "trapline profile new", and set ${configPath}.profile`;
}
