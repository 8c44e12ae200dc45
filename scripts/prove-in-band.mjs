// The guest's half of prove-in-band.sh.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';

const ipmitool = (...args) =>
  execFileSync('ipmitool', ['-I', 'open', ...args], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'ignore'],
  });
const trapline = (args, options) =>
  spawnSync('node', ['/app/dist/trapline.js', ...args, '-I', 'open'], {
    encoding: 'utf8',
    ...options,
  });
const rows = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.split('|').map((cell) => cell.trim()));

function json(command) {
  const { status, stdout, stderr } = trapline([command, '--json']);
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout);
}

assert.match(trapline(['sensors']).stderr, /no IPMI device .*ipmi_devintf/);
for (const module of ['ipmi_msghandler', 'ipmi_devintf', 'ipmi_si']) {
  execFileSync('insmod', [
    `/modules/${readdirSync('/modules').find((file) => file.startsWith(module))}`,
  ]);
}
assert.match(trapline(['sensors'], { uid: 1000, gid: 1000 }).stderr, /no permission .*GROUP=/);
console.log('\nin-band: a missing device and a missing permission are explained');

const sensors = json('sensors');
const listed = rows(ipmitool('sdr', 'elist'));
let readings = 0;
for (const [name, number, , , text] of listed) {
  const same = sensors.filter(
    (each) => each.number === Number.parseInt(number, 16) && each.name.startsWith(name),
  );
  assert.ok(same.length > 0, `trapline lacks ${name}`);
  const value = /^(-?[\d.]+) [a-z]/i.exec(text)?.[1];
  if (value === undefined) continue;
  assert.ok(
    same.some((each) => each.value !== null && Math.abs(each.value - Number(value)) < 0.0051),
    `${name} is not ${value}`,
  );
  readings++;
}
assert.ok(listed.length > 0);
console.log(`in-band: ${listed.length} sensors and ${readings} numeric readings agree`);

// Add SEL Entry: a temperature that crosses its upper critical threshold and returns.
for (const direction of [0x01, 0x81]) {
  ipmitool(
    'raw',
    ...[0x0a, 0x44, 0, 0, 2, 0, 0, 0, 0, 0x20, 0, 4, 1, 4, direction, 0x59, 0xc0, 0xb0].map(String),
  );
}
const ids = rows(ipmitool('sel', 'list')).map(([id]) => Number.parseInt(id, 16));
const records = ids.map((id) =>
  ipmitool('raw', ...[0x0a, 0x43, 0, 0, id & 0xff, id >> 8, 0, 0xff].map(String))
    .replace(/\s/g, '')
    .slice(4),
);
assert.ok(records.length >= 2);
assert.deepEqual(
  json('sel').map(({ raw }) => raw),
  records,
);
console.log(`in-band: ${records.length} log records agree\nin-band: proved`);
