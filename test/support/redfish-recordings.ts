// Free of vitest, so that the benchmark uses it too.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Resources, ROOT } from '../../src/demo/redfish/resources.ts';
import type { SimulatedRedfish } from '../../src/demo/redfish/service.ts';
import { run } from './process.ts';
import { dataPath } from './programs.ts';

export const ACCOUNT = { user: 'monitor', password: 'open-sesame-7' };

/** The names of the whole recordings, and with `fragments` of the partial ones too. */
export function recordings(fragments = false): string[] {
  const inFolder = (folder: string) =>
    readdirSync(dataPath('redfish', folder)).map((file) => folder + file);
  const files = [...inFolder(''), ...(fragments ? inFolder('fragments/') : [])];
  return files.filter((file) => file.endsWith('.json') && file !== 'expected.json');
}

/** A recording. A fragment gains the resources that lead from the root to what it has. */
export function recording(file: string): Resources {
  const resources: Resources = JSON.parse(readFileSync(dataPath('redfish', file), 'utf8'));
  if (!file.startsWith('fragments/')) return resources;
  for (let uri of Object.keys(resources)) {
    for (; uri !== ROOT; uri = uri.slice(0, uri.lastIndexOf('/'))) {
      const [above, name] = [uri.slice(0, uri.lastIndexOf('/')), uri.split('/').at(-1) as string];
      const link = { '@odata.id': uri };
      resources[above] ??= { '@odata.id': above };
      const parent = resources[above];
      const links = { [name]: { href: uri } };
      if (/\d$/.test(name)) parent.Members ??= [link];
      else if (name === 'SmartStorage') parent.Oem = { Hp: { links } };
      else if (name === 'ArrayControllers') parent.links = links;
      else parent[name] ??= link;
    }
  }
  return resources;
}

export const HAS_SUSHY = existsSync('/usr/lib/python3/dist-packages/sushy');

export interface SushyView {
  /** Name and value of each temperature, fan and voltage that is present. */
  readings: [string, number | null][];
  /** By URI. */
  health: Record<string, string | null>;
}

/** What Debian's python3-sushy reads from each service. `dir` is for their certificates. */
export async function readWithSushy(bmcs: SimulatedRedfish[], dir: string): Promise<SushyView[]> {
  const urls = bmcs.map(({ url }) => url);
  const ca = join(dir, `${urls[0]?.split(':').at(-1)}.pem`);
  writeFileSync(ca, bmcs.map(({ certificate }) => certificate.cert).join('\n'));
  const script = fileURLToPath(new URL('redfish-sushy.py', import.meta.url));
  // These would take the place of the certificate, or lead away from loopback.
  const env = { REQUESTS_CA_BUNDLE: '', CURL_CA_BUNDLE: '', no_proxy: '127.0.0.1' };
  const { status, stdout, stderr } = await run(
    '/usr/bin/python3',
    [script, ACCOUNT.user, ACCOUNT.password, ca, ...urls],
    { env },
  );
  if (status !== 0) throw new Error(`sushy failed: ${stderr}`);
  return JSON.parse(stdout);
}
