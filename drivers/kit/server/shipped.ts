/**
 * The data about servers that ships with Trapline. The YAML library would double the start-up of
 * `trapline sensors`, so the build puts the parsed files in this module's place: see
 * scripts/prepare-server-profiles.mjs.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { packagePath } from '../../../src/model/package.ts';

const read = (path: string): unknown => parse(readFileSync(packagePath('profiles', path), 'utf8'));

export const shippedStates = (): unknown => read('servers/states.yaml');

export const shippedVerdicts = (): unknown => read('devices/ipmi.yaml');

export const shippedVendors = (): unknown[] =>
  readdirSync(packagePath('profiles/servers/vendors'))
    .sort()
    .map((file) => read(`servers/vendors/${file}`));
