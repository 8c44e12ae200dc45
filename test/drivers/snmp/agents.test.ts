import { expect, onTestFinished, test } from 'vitest';
import { Client } from '../../../drivers/snmp/client.ts';
import type { SimulatedAgent } from '../../../src/demo/plant/agent.ts';
import { encodeMessage } from '../../../src/snmp/message.ts';
import { formatOid, parseOid } from '../../../src/snmp/oid.ts';
import { ERROR_STATUS, type Pdu } from '../../../src/snmp/pdu.ts';
import { until } from '../../support/process.ts';
import { writeProfile } from '../../support/radio.ts';
import { startAgent, startSource } from './source.ts';

const R = '1.3.6.1.4.1.32473.7';
const ROWS = Array.from({ length: 30 }, (_, at) => at + 1);
const OBJECTS = [
  `${R}.1.0|2|541`,
  ...ROWS.flatMap((row) => [`${R}.2.1.${row}|2|${row}`, `${R}.2.2.${row}|4|Unit ${row}`]),
  `${R}.3.1.1|4|fan`,
  `${R}.3.1.2|4|door`,
  `${R}.9.0|2|0`,
].join('\n');
const PROFILE = `protocol: snmp
objects:
  volts: ${R}.1
  amps: ${R}.2.1
  unit: { oid: ${R}.2.2, fixed: true }
  alarm: ${R}.3.1
messages:
  - get: [volts.0, ${R}.8.0]
    reading: { name: volts, value: $volts }
  - walk: [amps, unit]
    resource: unit/$index
    label: $unit
    reading: { name: Current, value: $amps }
  - walk: alarm
    list: whole
    raise: { type: $alarm, severity: major }
`;
const ALARMS = ['source1|door|', 'source1|fan|'];

type Quirk = NonNullable<SimulatedAgent['quirk']>;
const fail = (answer: Pdu, errorStatus: number): Pdu => ({ ...answer, errorStatus, errorIndex: 1 });

async function site(quirk?: Quirk) {
  const agent = await startAgent(OBJECTS);
  agent.quirk = quirk;
  const profile = writeProfile(PROFILE);
  return { agent, source: await startSource(agent, { profile, timeout: '250ms', tries: 1 }) };
}

test.each<[string, Quirk]>([
  ['speaks only SNMPv1', (answer, _, version) => (version === '1' ? answer : undefined)],
  [
    'refuses GETBULK',
    (answer, { type }) => (type === 'getBulk' ? fail(answer, ERROR_STATUS.genErr) : answer),
  ],
  ['ignores GETBULK', (answer, { type }) => (type === 'getBulk' ? undefined : answer)],
  [
    'answers GETBULK with nothing',
    (answer, { type }) => (type === 'getBulk' ? { ...answer, varbinds: [] } : answer),
  ],
  ['cuts answers within a row', (answer) => ({ ...answer, varbinds: answer.varbinds.slice(0, 3) })],
  ['gives one value at a time', (answer) => ({ ...answer, varbinds: answer.varbinds.slice(0, 1) })],
  [
    'says tooBig',
    (answer) =>
      answer.varbinds.length > 5 ? fail({ ...answer, varbinds: [] }, ERROR_STATUS.tooBig) : answer,
  ],
  ['drops large answers', (answer) => (answer.varbinds.length > 12 ? undefined : answer)],
])('an agent that %s is read whole', async (_, quirk) => {
  const { source } = await site(quirk);
  await source.becomes(...ALARMS);
  await until(() => source.seen.readings.get('unit/30/Current')?.value === 30);
  expect(source.seen.readings.get('unit/30/Current')?.name).toBe('Unit 30 current');
  expect(source.value('volts')).toBe(541);
});

const inWalks =
  (change: (answer: Pdu, request: Pdu) => Pdu): Quirk =>
  (answer, request) =>
    request.type === 'get' ? answer : change(answer, request);

test.each<[string, Quirk, RegExp]>([
  ['loops', inWalks((answer, { varbinds }) => ({ ...answer, varbinds })), /do not increase/],
  [
    'goes back to the start',
    inWalks((answer) => ({
      ...answer,
      varbinds: answer.varbinds.map((each) => ({ ...each, oid: parseOid(`${R}.1.0`) })),
    })),
    /do not increase/,
  ],
  ['fails in a table', inWalks((answer) => fail(answer, ERROR_STATUS.genErr)), /genErr/],
  [
    'hangs in a table',
    (answer, { type }) => (type === 'get' ? answer : undefined),
    /does not answer/,
  ],
  ['answers with no values', inWalks((answer) => ({ ...answer, varbinds: [] })), /no value/],
])('an agent that %s clears nothing, and its rows turn unknown', async (_, quirk, reason) => {
  const { agent, source } = await site();
  await source.becomes(...ALARMS);
  agent.quirk = quirk;
  await until(() => source.seen.rejected.some(({ input }) => reason.test(input)));
  await source.polled();
  expect(source.active()).toEqual(ALARMS);
  expect(source.seen.readings.get('unit/1/Current')).toMatchObject({
    value: null,
    status: 'unknown',
  });
  agent.quirk = undefined;
  agent.set(`${R}.3.1.1`);
  await source.becomes('source1|door|');
});

test('an agent that ends a table early clears nothing', async () => {
  const { agent, source } = await site();
  await source.becomes(...ALARMS);
  agent.quirk = inWalks((answer) => ({
    ...answer,
    varbinds: answer.varbinds.map((each) =>
      formatOid(each.oid) === `${R}.3.1.2` ? { ...each, type: 'endOfMibView', value: null } : each,
    ),
  }));
  await until(() => source.seen.rejected.some(({ input }) => input.includes('ended early')));
  await source.polled();
  expect(source.active()).toEqual(ALARMS);
});

test('an agent whose datagrams are cut short is unreachable, and the reason says so', async () => {
  const { agent, source } = await site();
  await source.becomes(...ALARMS);
  agent.quirk = (answer) => encodeMessage('2c', 'public', answer).subarray(0, -3);
  await source.link(false);
  expect(source.reason()).toMatch(/sends answers that are not SNMP/);
  expect(source.active()).toEqual(ALARMS);
});

test('a request that is lost as often as it may be tried does not end a poll that is under way', async () => {
  const agent = await startAgent(OBJECTS);
  const client = new Client({
    address: '127.0.0.1',
    port: agent.port,
    community: 'public',
    timeout: 500,
    tries: 1,
  });
  onTestFinished(() => client.close());
  await until(() => client.get([`${R}.1.0`]).catch(() => undefined));
  let lost = 0;
  agent.quirk = (answer) => (lost++ === 0 ? undefined : answer);
  expect(await client.get([`${R}.1.0`])).toMatchObject([{ value: 541 }]);
});

test('a table with no end costs a bounded number of requests', async () => {
  const agent = await startAgent([]);
  let row = 0;
  agent.quirk = (answer) => ({
    ...answer,
    varbinds: answer.varbinds.map(() => ({
      oid: parseOid(`${R}.3.1.${++row}`),
      type: 'integer',
      value: 1,
    })),
  });
  const client = new Client({
    address: '127.0.0.1',
    port: agent.port,
    community: 'public',
    timeout: 20_000,
    tries: 1,
  });
  await expect(client.walk([`${R}.3.1`]).finally(() => client.close())).rejects.toThrow(
    /more than 20000 rows/,
  );
  expect(client.session.sent).toBeLessThan(420);
});

test('names are read once and for a new row, and a row that leaves is no longer good', async () => {
  const { agent, source } = await site();
  await source.becomes(...ALARMS);
  const asked: string[] = [];
  agent.quirk = (answer, { varbinds }) => {
    asked.push(...varbinds.map(({ oid }) => formatOid(oid)));
    return answer;
  };
  agent.set(`${R}.2.1.7`);
  agent.set(`${R}.2.2.31`, { type: 'octets', value: 'Spare' });
  agent.set(`${R}.2.1.31`, { type: 'integer', value: 5 });
  await source.polled();
  await source.polled();
  expect(asked.filter((oid) => oid.startsWith(`${R}.2.2`))).toEqual([`${R}.2.2.31`]);
  expect(source.seen.readings.get('unit/31/Current')).toMatchObject({
    name: 'Spare current',
    status: 'ok',
  });
  expect(source.seen.readings.get('unit/7/Current')).toMatchObject({
    value: null,
    status: 'unknown',
  });
});
