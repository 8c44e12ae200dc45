// Free of vitest, so that the benchmark uses it too.
import { readdirSync, readFileSync } from 'node:fs';
import { type Resources, ROOT } from '../../src/demo/redfish/resources.ts';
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
