import { expect, test } from 'vitest';
import type { Connection } from '../../../drivers/redfish/service/connection.ts';
import { ResourceFailure } from '../../../drivers/redfish/service/failures.ts';
import { verdictsOn, walk } from '../../../drivers/redfish/survey.ts';
import { type Body, find, type Resources, ROOT } from '../../../src/demo/redfish/resources.ts';
import { interop } from '../../support/interop.ts';
import { recording, recordings } from '../../support/redfish-recordings.ts';

/** Where a recording has a kind of part, the list within that resource, and the alarm's type. */
const PARTS: [uri: RegExp, list: string | undefined, type: string][] = [
  [/\/Power$/, 'PowerSupplies', 'power-supply'],
  [/\/Power$/, 'Voltages', 'voltage'],
  [/\/Thermal$/, 'Fans', 'fan'],
  [/\/Thermal$/, 'Temperatures', 'temperature'],
  [/\/Memory\/[^/]+$/, undefined, 'memory'],
  [/\/Processors\/[^/]+$/, undefined, 'processor'],
  [/\/Drives\/[^/]+$/, undefined, 'drive'],
  [/\/Managers\/[^/]+$/, undefined, 'management-controller'],
];

/** Reads the resources with no network, since there are a hundred walks. */
async function alarmsOf(resources: Resources): Promise<string[]> {
  const get = async (path: string): Promise<Body> =>
    find(resources, path.split('?')[0] as string) ??
    Promise.reject(new ResourceFailure('is not recorded'));
  const connection = { concurrency: 8, root: () => get(ROOT), get } as unknown as Connection;
  return verdictsOn(await walk(connection)).flatMap(({ thing, fault, explained }) =>
    fault && !explained ? `${fault.type} ${thing.name}` : [],
  );
}

interop('a fault set in a recording, with the roll-ups above it', { data: true }, () => {
  test("is one more alarm, of its part's type", async () => {
    let tried = 0;
    for (const file of recordings()) {
      const resources = recording(file);
      const before = await alarmsOf(resources);
      const all = Object.entries(resources);
      for (const [pattern, list, type] of PARTS) {
        const [uri, part] =
          all
            .filter(([uri]) => pattern.test(uri))
            .flatMap(([uri, body]) =>
              (list ? (body[list] ?? []) : [body]).map((each: Body) => [uri, each]),
            )
            .findLast(
              ([, { Status }]) =>
                Status?.Health === 'OK' && Status.State !== 'Absent' && Status.State !== 'Disabled',
            ) ?? [];
        if (!part) continue;
        const above = all.filter(([each]) => uri.startsWith(`${each}/`)).map(([, body]) => body);
        const groups =
          type === 'power-supply' || type === 'fan' ? (resources[uri]?.Redundancy ?? []) : [];
        const flagged = [part, ...above, ...groups].filter(({ Status }) => Status?.Health === 'OK');
        for (const { Status } of flagged) Status.Health = 'Critical';
        const added = (await alarmsOf(resources)).filter((each) => !before.includes(each));
        expect(added, `${file}: ${uri}`).toEqual([expect.stringMatching(`^${type} `)]);
        for (const { Status } of flagged) Status.Health = 'OK';
        tried++;
      }
    }
    expect(tried).toBeGreaterThan(60);
  });
});
