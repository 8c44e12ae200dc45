import { expect, test } from 'vitest';
import { until } from '../../support/process.ts';
import { SIBLINGS, type Sibling, varbindsOf } from './recordings.ts';
import { startAgent, startSource } from './source.ts';

const ENTERPRISES = '1.3.6.1.4.1';

function objectsOf({ id = '8072.3.2.10', has }: Sibling, changed = '') {
  const pairs = `${has} ${changed}`.trim().split(' ');
  const values = new Map(pairs.map((pair) => pair.split('=') as [string, string]));
  const typeOf = (value: string) => (/^-?\d+$/.test(value) ? 2 : /^1\.3\./.test(value) ? 6 : 4);
  const lines = [...values].map(
    ([oid, value]) => `${ENTERPRISES}.${oid}|${typeOf(value)}|${value}`,
  );
  return varbindsOf([`1.3.6.1.2.1.1.2.0|6|${ENTERPRISES}.${id}`, ...lines].join('\n'));
}

async function trySibling(sibling: Sibling) {
  const agent = await startAgent(objectsOf(sibling));
  const source = await startSource(agent, { timeout: '30s' });
  await source.polled();
  expect(source.recording.context.position('recognised')).toMatchObject({
    profile: sibling.profile,
  });
  const shown = Object.keys(sibling.shows).map((id) => [id, source.value(id) ?? null]);
  expect(Object.fromEntries(shown)).toEqual(sibling.shows);
  expect(source.active()).toEqual([]);
  if (sibling.set) {
    agent.load(objectsOf(sibling, sibling.set));
    await until(() => source.active().length > 0);
    const from = source.history().length;
    await source.polled();
    expect([...source.seen.active.values()]).toMatchObject([{ type: sibling.alarm }]);
    expect(source.history().slice(from)).not.toContain(`clear ${sibling.alarm}`);
    agent.load(objectsOf(sibling));
    await source.becomes();
  }
  expect(source.seen.rejected).toEqual([]);
  await source.driver.stop();
}

// A source pauses between polls, so the models take their turns together.
test('each sibling model is recognised, read, quiet while healthy, and raises its fault', async () => {
  const tries = SIBLINGS.map((each) =>
    trySibling(each).then(
      () => [],
      (error: Error) => [`${each.profile}: ${error.stack}`],
    ),
  );
  expect((await Promise.all(tries)).flat()).toEqual([]);
}, 120_000);
