import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Storage } from '../../../src/model/storage.ts';
import { newRequest, type Region, SnmpError } from '../../../src/north/snmp/tree/region.ts';
import { Retrieval } from '../../../src/north/snmp/tree/retrieval.ts';
import { SetOperation } from '../../../src/north/snmp/tree/set.ts';
import { ObjectTree } from '../../../src/north/snmp/tree/tree.ts';
import { View } from '../../../src/north/snmp/tree/view.ts';
import { compareOids, type Oid, sameOid, startsWith } from '../../../src/snmp/oid.ts';
import { makePdu, type Pdu } from '../../../src/snmp/pdu.ts';
import { unbound, type Varbind } from '../../../src/snmp/varbind.ts';

const request = () => newRequest({ address: 'test' });

function region(subtree: Oid, all: Varbind[], { priority = 127, remote = false } = {}): Region {
  const own = all
    .filter(({ oid }) => startsWith(oid, subtree))
    .sort((a, b) => compareOids(a.oid, b.oid));
  const give = <T>(value: T) => (remote ? Promise.resolve(value) : value);
  return {
    subtree,
    priority,
    get: (oid) =>
      give(
        own.find((each) => sameOid(each.oid, oid)) ?? { oid, type: 'noSuchInstance', value: null },
      ),
    next: (oid, include) =>
      give(own.find((each) => compareOids(each.oid, oid) > (include ? -1 : 0))),
    prepare: () => ({}),
  };
}

const retrieve = async (tree: ObjectTree, pdu: Pdu, limits = {}) =>
  new Retrieval(tree, pdu, request(), {
    view: View.everything,
    room: 60_000,
    isV1: false,
    ...limits,
  }).run();

test('GETBULK over nested, shadowed and remote regions and a view agrees with a plain list', async () => {
  const oid = (maxLength: number) =>
    fc.array(fc.constantFrom(0, 1, 0xffff_ffff), { maxLength }).map((arcs) => [1, ...arcs]);
  const property = fc.asyncProperty(
    fc.array(fc.record({ subtree: oid(2), remote: fc.boolean() }), { maxLength: 6 }),
    fc.uniqueArray(oid(4), { selector: String, maxLength: 30, size: 'max' }),
    fc.array(oid(2), { maxLength: 3 }),
    fc.array(oid(2), { maxLength: 2 }),
    fc.array(oid(3), { maxLength: 3 }),
    fc.integer({ min: -1, max: 4 }),
    async (regions, oids, include, exclude, asked, once) => {
      const tree = new ObjectTree();
      regions.forEach(({ subtree, remote }, priority) => {
        const values = oids.map((oid): Varbind => ({ oid, type: 'integer', value: priority }));
        tree.register(region(subtree, values, { priority, remote }));
      });
      const depth = (subtrees: Oid[], oid: Oid) =>
        Math.max(0, ...subtrees.filter((each) => startsWith(oid, each)).map((each) => each.length));
      const subtrees = regions.map(({ subtree }) => subtree);
      const served = oids
        .filter((oid) => depth(subtrees, oid) > 0 && depth(include, oid) > depth(exclude, oid))
        .sort(compareOids)
        .map((oid) => ({
          oid,
          type: 'integer',
          value: subtrees.findIndex((each) => sameOid(each, oid.slice(0, depth(subtrees, oid)))),
        }));
      const after = ({ oid }: { oid: Oid }) =>
        served.find((each) => compareOids(each.oid, oid) > 0) ?? {
          oid,
          type: 'endOfMibView',
          value: null,
        };

      const first = asked.map(unbound).map(after);
      const expected = [...first];
      for (let row = first.slice(Math.max(0, once)); row.some(({ type }) => type === 'integer'); ) {
        row = row.map(after);
        expected.push(...row);
      }
      const pdu = makePdu('getBulk', 1, asked.map(unbound), once, 0x7fff_ffff);
      expect(await retrieve(tree, pdu, { view: new View(include, exclude) })).toEqual(expected);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 1500 });
});

test.each([false, true])('SNMPv1 never sees a Counter64 (remote: %s)', async (remote) => {
  const tree = new ObjectTree();
  const last: Varbind = { oid: [1, 3, 3], type: 'integer', value: 3 };
  const counters = [1, 2].map(
    (arc): Varbind => ({ oid: [1, 3, arc], type: 'counter64', value: 1n }),
  );
  tree.register(region([1, 3], [...counters, last], { remote }));
  expect(await retrieve(tree, makePdu('getNext', 1, [unbound([1, 3])]), { isV1: true })).toEqual([
    last,
  ]);
  const get = retrieve(tree, makePdu('get', 1, [unbound(last.oid), unbound([1, 3, 1])]), {
    isV1: true,
  });
  await expect(get).rejects.toMatchObject({ status: 'noSuchName', position: 2 });
});

test.each([
  ['', 'ok', 'apply1 apply2 store1 store2 finish1 finish2'],
  ['test2', 'wrongValue 2', ''],
  ['apply2', 'commitFailed 2', 'apply1 undo2 undo1'],
  ['store2', 'commitFailed 1', 'apply1 apply2 store1 undo2 undo1'],
  ['apply2 undo2', 'undoFailed 0', 'apply1 undo1'],
])('a SET across two regions where "%s" fails ends as %s', async (failing, outcome, steps) => {
  const done: string[] = [];
  const tree = new ObjectTree();
  for (const n of [1, 2]) {
    const step = (name: string) => {
      if (failing.includes(name + n))
        throw name === 'test' ? new SnmpError('wrongValue') : new Error(name);
      if (name !== 'test') done.push(name + n);
    };
    const prepare = () => {
      step('test');
      return {
        apply: async () => step('apply'),
        undo: async () => step('undo'),
        store: () => step('store'),
        finish: () => step('finish'),
      };
    };
    tree.register({ ...region([1, n], []), prepare });
  }
  const storage = { attempt: async (job: () => void) => job() } as unknown as Storage;
  const operation = new SetOperation();
  const result = await operation
    .test(tree, [unbound([1, 1, 0]), unbound([1, 2, 0])], request())
    .then(() => operation.commit(storage))
    .then(
      () => 'ok',
      ({ status, position }) => `${status} ${position}`,
    );
  expect([result, done.join(' ')]).toEqual([outcome, steps]);
});
