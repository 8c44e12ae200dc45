import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Feed, FeedEntry } from '../../src/model/feed.ts';
import type { Observation } from '../../src/model/observation.ts';
import { published, publishedReader } from '../../src/outputs/publish-feed.ts';
import { transcriber } from '../../src/outputs/transcribe.ts';
import { HOSTILE, httpReceiver, siteWith } from './fixtures.ts';

const SEED = 21;
const words = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom(HOSTILE, '","id":"x"}'));
const number = fc.integer({ min: -1e6, max: 1e6 }).map((each) => each / 100);
const observation = fc.record(
  {
    kind: fc.constantFrom('raise', 'raise', 'clear', 'event'),
    resource: fc.constantFrom('port1', 'a "b"'),
    type: fc.constant('los'),
    severity: fc.constantFrom('major', 'critical'),
    qualifier: fc.constantFrom('', 'é'),
    ...{ text: words, specificProblem: words, repairAdvice: words, sensor: words, raw: words },
    threshold: fc.record({
      ...{ observed: number, threshold: number, unit: words },
      direction: fc.constant('up'),
    }),
    backUp: fc.record({ backedUp: fc.boolean(), object: words }),
    layer: fc.constant('physical'),
  },
  { requiredKeys: ['kind', 'resource', 'type', 'severity'] },
);

test('what the alarm list stores is copied to just what parsing it gives, and damage is not copied', async () => {
  const { url } = await httpReceiver();
  const site = await siteWith('gateway', [{ name: 'hook', type: 'webhook', url }]);
  await site.observe(...(fc.sample(observation, { seed: SEED, numRuns: 600 }) as Observation[]));
  const feed = site.gateway().core.journal.feed('output:hook') as Feed;
  const transcribe = transcriber('a "site"', 7);
  const texts = feed.texts(2, 1000);
  expect(texts.length).toBeGreaterThan(400);
  // A change to the order of an alarm's members shows here, and not only as a slower backlog.
  expect(texts.filter((text) => !transcribe(text, 1))).toEqual([]);

  await site.observe({ kind: 'raise', resource: 'noted', type: 'los', severity: 'major' });
  await site.acknowledge('noted');
  const parsed = (entry: FeedEntry) => JSON.parse(JSON.stringify(published('a "site"', 7, entry)));
  const read = publishedReader(feed, 'a "site"', 7);
  expect(read(1, 1000).map(({ notification }) => notification)).toEqual(
    feed.read(1, 1000).map(parsed),
  );

  const tooLong = `"repairAdvice":"${'é'.repeat(600)}"`;
  const advised = texts.find((text) => text.includes('"repairAdvice":"a ')) as string;
  expect(transcribe(advised.replace(/"repairAdvice":"(\\.|[^"])*"/, tooLong), 1)).toBeUndefined();
  const damage = [fc.constantFrom(...texts), fc.nat(), fc.constantFrom(...'"\\,}0\n\0x')] as const;
  fc.assert(
    fc.property(...damage, (text, place, mark) => {
      const at = place % text.length;
      const copied = transcribe(text.slice(0, at) + mark + text.slice(at + 1), 1);
      if (copied) JSON.parse(copied);
    }),
    { seed: SEED, numRuns: 3000 },
  );
});
