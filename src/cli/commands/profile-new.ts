import { resolve } from 'node:path';
import { draftProfile } from '../../../drivers/snmp/draft.ts';
import { loadMibs } from '../../../drivers/snmp/mib/load.ts';
import { SNMP } from '../../../drivers/snmp/protocol.ts';
import { decodeText } from '../../config/decode.ts';
import { TraplineError } from '../../model/errors.ts';
import { loadProfile } from '../../profiles/profile.ts';
import { print } from '../output.ts';

export async function printDraft(
  file: string,
  walk: Buffer,
  folder: string | undefined,
): Promise<void> {
  const refuse = (_: number, message: string): Error =>
    new TraplineError('usage', `--mibs: ${message}`);
  const mibs = loadMibs(folder === undefined ? [] : [resolve(folder)], { refuse });
  const { maps } = await loadProfile('site-equipment', [SNMP]);
  const draft = draftProfile(decodeText(walk), mibs, maps.get('kind'));
  if (typeof draft === 'string') throw new TraplineError('usage', `${file}: ${draft}`);
  for (const line of draft) print(line);
}
