import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { afterEach, expect, test, vi } from 'vitest';
import * as z from 'zod';
import { checkLinkSettings, linkOptionsOf, linkShape } from '../../drivers/ipmi/link/config.ts';
import { addBmcOptions, linkOptionsFromFlags } from '../../src/cli/bmc-options.ts';
import { tempDir } from '../support/scope.ts';

const parse = (line: string) =>
  linkOptionsFromFlags(
    addBmcOptions(new Command()).parse(line.split(' '), { from: 'user' }).opts(),
  );
const settings = z.strictObject(linkShape).superRefine(checkLinkSettings);

afterEach(() => void vi.unstubAllEnvs());

test.each([
  ['-H bmc -U a -P 0123', { interface: 'lanplus', host: 'bmc', user: 'a', password: '0123' }],
  [
    '-Ilan -H [::1] -p 6230 -A MD5 -L OPERATOR',
    { interface: 'lan', host: '::1', port: 6230, authType: 'md5', privilege: 'operator' },
  ],
  [
    '-H bmc -C 17 -L admin -N 2 -R 5',
    { cipherSuite: 17, privilege: 'administrator', timeout: 2000, tries: 5 },
  ],
  ['-H bmc -k 0x41', { kg: Buffer.from('0x41') }],
  ['-H bmc -y 4142', { kg: Buffer.from('AB') }],
  ['-d 1', { interface: 'open', path: '/dev/ipmi1' }],
  ['-I serial-basic -D /dev/ttyS1:38400', { path: '/dev/ttyS1', baud: 38400 }],
  [
    '-I serial-terminal -D /dev/serial/by-path/pci-0000:00:14.0-port0',
    { path: '/dev/serial/by-path/pci-0000:00:14.0-port0' },
  ],
])('%s', (line, options) => expect(parse(line)).toMatchObject(options));

test('the password comes from the first line of a file, or from the environment', () => {
  const file = join(tempDir(), 'password');
  writeFileSync(file, 'two words\r\nmore\n');
  expect(parse(`-H bmc -f ${file}`).password).toBe('two words');
  vi.stubEnv('IPMI_PASSWORD', 'second');
  expect(parse('-H bmc -E').password).toBe('second');
  vi.stubEnv('IPMITOOL_PASSWORD', 'first');
  expect(parse('-H bmc -E').password).toBe('first');
});

test.each([
  ['-I usb', /-I usb is not known; use lanplus/],
  ['-I lanplus', /add -H/],
  ['-I serial-basic', /add -D/],
  ['-H bmc -C 4', /-C 4 is not known/],
  ['-H bmc -p 70000', /-p takes a number from 1 to 65535/],
  ['-H bmc -y xyz', /hexadecimal/],
  ['-I lan -H bmc -P seventeen-letters', /at most 16 bytes; check -P, -E or -f$/],
])('%s is a usage error', (line, message) => {
  expect(() => parse(line)).toThrow(
    expect.objectContaining({ code: 'usage', message: expect.stringMatching(message) }),
  );
});

test.each([
  ['key', '6b6579'],
  ['0x0102', '0102'],
  ['ab'.repeat(20), 'ab'.repeat(20)],
  ['abcd', '61626364'],
])('the setting kg: %s', (kg, hex) => {
  expect(linkOptionsOf(settings.parse({ host: 'bmc', kg })).kg).toEqual(Buffer.from(hex, 'hex'));
});

test.each([
  [{}, 'host'],
  [{ host: 'bmc:623' }, 'host'],
  [{ interface: 'open', host: 'bmc' }, 'host'],
  [{ interface: 'serial-basic' }, 'path'],
  [{ interface: 'lan', host: 'bmc', kg: 'key' }, 'kg'],
  [{ host: 'bmc', kg: 'neither short text nor hexadecimal' }, 'kg'],
])('the settings %o are refused at %s', (given, key) => {
  expect(settings.safeParse(given).error?.issues.map(({ path }) => path)).toEqual([[key]]);
});
