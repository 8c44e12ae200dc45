import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { UserDocument } from '../../src/config/document.ts';
import { checkDocument } from '../../src/gateway/check.ts';
import { run } from '../support/process.ts';
import { tempDir } from '../support/scope.ts';

const GATEWAY = 'site: s\nstate: state\n';
const MANAGER = 'listen: 127.0.0.1:1162\nstate: state\ncommunity: a\n';
const TLS = 'http:\n  listen: 127.0.0.1\n  token: t\n  tls: { cert: none.pem, key: none.pem }';

function save(text: string) {
  const file = join(tempDir(), 'c.yaml');
  writeFileSync(file, text);
  return file;
}
const check = async (text: string) => checkDocument(UserDocument.read(save(text)));

test.each([
  [GATEWAY + TLS, /:6: http.tls.cert: cannot read .*none.pem \(ENOENT\)/],
  [MANAGER + TLS, /:7: http.tls.cert: cannot read/],
  ['site: s\nstate: c.yaml/state', /:2: state: .*c.yaml is not a folder/],
  ['state: state\ncommunity: a', /listen: is required/],
  [
    `${GATEWAY}snmp:\n  listen: 127.0.0.1:1161\n  community: a\n  receive: { listen: "0.0.0.0:1161", community: b }`,
    /:6: snmp.receive.listen: 0.0.0.0:1161 is also taken by snmp.listen/,
  ],
  [
    `${GATEWAY}corba: { listen: "127.0.0.1:8161" }\nhttp: { listen: 127.0.0.1, token: t }`,
    /:4: http.listen: .* also taken by corba.listen/,
  ],
  [
    `${GATEWAY}sources:\n  - name: a\n    type: serial\n    path: x\n    profile: tl2`,
    /c.yaml:7: sources\[0\].profile: no profile "tl2" is shipped/,
  ],
  [
    `${GATEWAY}sources:\n  - name: a\n    type: serial\n    path: x\n    profile: ./none.yaml`,
    /c.yaml:7: sources\[0\].profile: .*none.yaml: there is no such file/,
  ],
])('refuses what would not start: %#', async (text, message) => {
  await expect(check(text)).rejects.toThrow(message);
});

const HOP =
  'sources:\n  - { name: hop, type: snmp, host: 127.0.0.1, community: a, profile: trapline }\n';
const serial = (name: string) => `  - { name: ${name}, type: serial, path: tty, profile: tl1 }\n`;

test.each([
  [GATEWAY + HOP, /:4: sources\[0\].profile: expects traps.*add snmp.receive/],
  [
    `${GATEWAY}sources:\n${serial('a')}${serial('b')}`,
    /:5: sources\[1\].path: is also that of "a"/,
  ],
  [
    `${GATEWAY}sources:\n${serial('modem')}shelves: [{ name: x, match: { source: [mod*, modme] } }]`,
    /:5: .*"modme" fits no source; the nearest is "modem"/,
  ],
  [`${GATEWAY}snmp: { listen: 203.0.113.9, community: a }`, /not an address of this machine/],
  [`${GATEWAY}actions: [{ name: a, match: {}, run: ./none }]`, /cannot run .*none/],
  [
    `${GATEWAY}snmp: { community: a }\nmanagers: [{ name: m, address: localhost, community: b, ackCommunity: a }]`,
    /:4: managers\[0\].ackCommunity: is also snmp.community/,
  ],
  [`${MANAGER}ackCommunity: $ACK`, /:4: ackCommunity: is taken as it is written/],
  ['site: $SITE\nstate: state', /:1: site: is taken as it is written/],
  [`${MANAGER}outputs: [{ name: f, type: file, path: no/log }]`, /:4: outputs\[0\].path: cannot/],
])('warns of what would start and not work: %#', async (text, message) => {
  expect((await check(text)).warnings).toEqual([expect.stringMatching(message)]);
});

test('has nothing to say of a sound configuration', async () => {
  const snmp =
    'snmp: { listen: 127.0.0.1, community: a, receive: { listen: 127.0.0.1, community: b } }';
  expect((await check(GATEWAY + HOP + snmp)).warnings).toEqual([]);
});

test('"run" gives the line of a file that it cannot read, and "check" passes with a warning', async () => {
  expect(await run('trapline', ['run', '--config', save(GATEWAY + TLS)])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/c.yaml:6: http.tls.cert: cannot read/),
  });
  expect(await run('trapline', ['check', save(GATEWAY + HOP)])).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^warning: .*snmp.receive/),
  });
});
