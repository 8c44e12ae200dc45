import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KEPT_CHANGES } from '../../../src/http/change-ring.ts';
import { STREAM_STALL_LIMIT } from '../../../src/http/event-stream.ts';
import { MOST_STREAMS } from '../../../src/http/events.ts';
import { ManualClock } from '../../support/clock.ts';
import { EventReader } from '../../support/http.ts';
import { until } from '../../support/process.ts';
import { served } from './served.ts';

async function streaming() {
  const clock = new ManualClock();
  const site = await served([], { clock });
  let emitted = 0;
  return {
    ...site,
    clock,
    open: (lastId?: string, query = '') =>
      EventReader.open(
        `${site.server.url}api/v1/events${query}`,
        lastId ? { 'last-event-id': lastId } : {},
      ),
    async emit(count: number, text = '') {
      site.changes.emit(Array.from({ length: count }, () => ({ n: emitted++, text })));
      await clock.advance(100);
    },
    emitted: () => emitted,
  };
}

const numbers = (reader: EventReader) => reader.events.map(({ data }) => data.n);
const range = (from: number, to: number) => Array.from({ length: to - from }, (_, n) => from + n);

test('text with line breaks stays one event', async () => {
  const { open, emit } = await streaming();
  const reader = await open();
  const text = 'a\n\nevent: other\r\ndata: b';
  await emit(1, text);
  expect(await reader.received(1)).toMatchObject([{ event: 'raised', data: { text } }]);
});

test('a reader that leaves and comes back at any point gets each change once, in order', async () => {
  const { open, emit, emitted } = await streaming();
  const step = fc.record({ before: fc.nat(300), away: fc.nat(600) });
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 4 }), async (steps) => {
      const first = emitted();
      const seen: unknown[] = [];
      let reader = await open();
      for (const { before, away } of steps) {
        await emit(before);
        reader.response.removeAllListeners('data').destroy();
        seen.push(...numbers(reader));
        await emit(away);
        reader = await open(reader.lastId);
      }
      await reader.received(emitted() - first - seen.length);
      reader.response.destroy();
      expect([...seen, ...numbers(reader)]).toEqual(range(first, emitted()));
    }),
    { seed: 8, numRuns: 12 },
  );
});

test('it resumes from the oldest kept change, and says reset beyond that', async () => {
  const { open, emit } = await streaming();
  const first = await open();
  first.response.destroy();
  await emit(KEPT_CHANGES);
  const whole = await open(first.lastId);
  await whole.received(KEPT_CHANGES);
  expect(numbers(whole)).toEqual(range(0, KEPT_CHANGES));
  await emit(1);
  const late = await open(first.lastId);
  await emit(1);
  expect(await late.received(2)).toMatchObject([
    { event: 'reset' },
    { data: { n: KEPT_CHANGES + 1 } },
  ]);
});

test('an id of another run, or none at all, gets reset', async () => {
  const earlier = await (await streaming()).open();
  const { open } = await streaming();
  for (const id of [earlier.lastId, 'nonsense', '0']) {
    expect(await (await open(id)).received(1)).toMatchObject([{ event: 'reset' }]);
  }
});

test('ten readers cost one serialisation, and digests none', async () => {
  const { open, emit, state, clock } = await streaming();
  const digest = await open(undefined, '?digest=true');
  for (let commit = 0; commit < 10; commit++) await emit(100);
  await clock.advance(500);
  expect(await digest.received(3)).toMatchObject(Array(3).fill({ event: 'digest' }));
  expect(state.described).toBe(0);

  const readers = await Promise.all(range(0, 10).map(() => open()));
  await emit(1000);
  for (const reader of readers) await reader.received(1000);
  expect(state.described).toBe(1000);
});

test('a stalled reader is dropped and delays no other', async () => {
  const { open, emit, clock } = await streaming();
  const [stalled, healthy] = [await open(), await open()];
  stalled.response.pause();
  await emit(4000, 'x'.repeat(5000));
  await healthy.received(4000);
  await clock.advance(STREAM_STALL_LIMIT);
  stalled.response.resume();
  await until(() => stalled.closed);
  expect(stalled.events.length).toBeLessThan(4000);
  await emit(1);
  await healthy.received(4001);
});

test('streams are limited, and a closed one frees its place', async () => {
  const { open } = await streaming();
  const readers = await Promise.all(range(0, MOST_STREAMS).map(() => open()));
  expect((await open()).response.statusCode).toBe(503);
  readers[0]!.response.destroy();
  await until(async () => (await open()).response.statusCode === 200);
});

test('stopping sends what is gathered, and ends the stream', async () => {
  const { open, changes, server } = await streaming();
  const reader = await open();
  changes.emit([{ n: 0 }]);
  await server.stop();
  await until(() => reader.closed);
  expect(numbers(reader)).toEqual([0]);
});
