// Builds the data about servers into the bundles, so that no command parses YAML to read a BMC.
import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'yaml';

/** @type {(path: string) => unknown} */
const read = (path) => parse(readFileSync(`profiles/${path}`, 'utf8'));

/** @type {import('esbuild').Plugin} */
export const preparedServerProfiles = {
  name: 'prepared-server-profiles',
  setup({ onLoad }) {
    onLoad({ filter: /drivers\/kit\/server\/shipped\.ts$/ }, () => {
      const vendors = readdirSync('profiles/servers/vendors').sort();
      const data = {
        shippedStates: read('servers/states.yaml'),
        shippedVerdicts: read('devices/ipmi.yaml'),
        shippedVendors: vendors.map((file) => read(`servers/vendors/${file}`)),
      };
      const lines = Object.entries(data).map(
        ([name, value]) =>
          `export const ${name} = () => JSON.parse(${JSON.stringify(JSON.stringify(value))});`,
      );
      return { contents: lines.join('\n') };
    });
  },
};
