// RFC 8040, for reading only.
import * as z from 'zod';
import type { AlarmService } from '../../../alarms/service.ts';
import { choice, integer } from '../../../config/values.ts';
import { checked, methodNotAllowed, percentDecoded, queryOf } from '../../../http/dispatch.ts';
import type { Exchange } from '../../../http/exchange.ts';
import { HttpError } from '../../../http/http-error.ts';
import { YANG_JSON } from '../../../http/refusal.ts';
import { Download } from '../../../http/route.ts';
import { TraplineError } from '../../../model/errors.ts';
import { MODULE } from './alarm-types.ts';
import { alarmsTree } from './alarms.ts';
import { type Container, childOf, type DataNode, encode, isContainer, List } from './tree.ts';
import { X733_MODULE } from './x733.ts';

const LIBRARY_REVISION = '2016-06-21';
const HOST_META = `<XRD xmlns="http://docs.oasis-open.org/ns/xri/xrd-1.0">
  <Link rel="restconf" href="/restconf"/>
</XRD>
`;

const querySchema = z.strictObject({
  content: choice(['all', 'config', 'nonconfig']).prefault('all'),
  depth: z.preprocess(
    (typed) => (typed === 'unbounded' ? undefined : typed),
    integer({ min: 1, max: 65535 }).optional(),
  ),
});
type Query = z.output<typeof querySchema>;

function ietfModule(name: string, revision: string, use = 'implement'): Container {
  return {
    name,
    revision,
    namespace: `urn:ietf:params:xml:ns:yang:${name}`,
    'conformance-type': use,
  };
}

const MODULES: Container[] = [
  {
    ...ietfModule('ietf-alarms', '2019-09-11'),
    feature: [
      'operator-actions',
      'alarm-shelving',
      'alarm-history',
      'alarm-summary',
      'root-cause-analysis',
      'service-impact-analysis',
      'alarm-correlation',
    ],
  },
  ietfModule(X733_MODULE, '2019-09-11'),
  { ...MODULE, 'conformance-type': 'implement' },
  ietfModule('ietf-yang-library', LIBRARY_REVISION),
  ietfModule('ietf-restconf-monitoring', '2017-01-26'),
  ietfModule('ietf-yang-types', '2013-07-15', 'import'),
  ietfModule('ietf-inet-types', '2013-07-15', 'import'),
];

/** What sections 9 and 10 ask every server to say about itself. */
const SERVER_STATE: Container = {
  'ietf-yang-library:modules-state': {
    'module-set-id': MODULE.revision,
    module: new List(['name', 'revision'], () => MODULES),
  },
  'ietf-restconf-monitoring:restconf-state': {
    capabilities: {
      capability: [
        'urn:ietf:params:restconf:capability:defaults:1.0?basic-mode=explicit',
        'urn:ietf:params:restconf:capability:depth:1.0',
      ],
    },
  },
};

/** Section 3.5.3: `list=key,key` or `leaf-list=value`. */
function instanceOf(
  node: DataNode | undefined,
  name: string,
  values: string[],
): [DataNode | undefined, Container?] {
  if (Array.isArray(node)) return [node.includes(values.join()) ? [values.join()] : undefined];
  if (node === undefined) return [undefined];
  if (!(node instanceof List) || node.keys.length !== values.length) {
    const wanted = node instanceof List ? `the keys ${node.keys.join(',')}` : 'no keys';
    throw new TraplineError(
      'invalid',
      `${name} takes ${wanted}; percent-encode "," and "/" in a key`,
    );
  }
  for (const entry of node.entries()) {
    if (node.keys.every((key, at) => entry[key] === values[at]))
      return [new List(node.keys, () => [entry]), entry];
  }
  return [undefined];
}

/** The node at a path below `/restconf/data`, under its qualified name. */
function dataAt(data: Container, segments: string[]): Container {
  let parent: DataNode = data;
  let target: Container = { 'ietf-restconf:data': data };
  let module = '';
  for (const segment of segments) {
    const [, identifier = '', keys] = /^([^=]*)(?:=(.*))?$/.exec(segment) ?? [];
    const given = percentDecoded(identifier);
    const name = module && given.startsWith(module) ? given.slice(module.length) : given;
    const child: DataNode | undefined = isContainer(parent) ? childOf(parent, name) : undefined;
    const [node, entry]: [DataNode | undefined, Container?] =
      keys === undefined ? [child] : instanceOf(child, name, keys.split(',').map(percentDecoded));
    if (node === undefined)
      throw new TraplineError('not-found', `there is no data at ${segment.slice(0, 200)}`);
    // A node that another module adds has that module's name, and so do those below it.
    const own = name.slice(0, name.indexOf(':') + 1);
    target = { [own ? name : module + name]: node };
    module = own || module;
    parent = entry ?? node;
  }
  return target;
}

function documentAt(alarms: AlarmService, path: string, { content }: Query): Container {
  const [, , resource, ...segments] = path.split('/');
  if (resource === 'data') {
    const state = content === 'config' ? {} : SERVER_STATE;
    return dataAt({ 'ietf-alarms:alarms': () => alarmsTree(alarms, content), ...state }, segments);
  }
  const root: Container = { data: {}, operations: {}, 'yang-library-version': LIBRARY_REVISION };
  if (resource === undefined) return { 'ietf-restconf:restconf': root };
  const node = segments.length === 0 ? childOf(root, resource) : undefined;
  if (node !== undefined) return { [`ietf-restconf:${resource}`]: node };
  throw new TraplineError(
    'not-found',
    'there is nothing here; the alarms are at /restconf/data/ietf-alarms:alarms',
  );
}

export async function serveRestconf(alarms: AlarmService, exchange: Exchange): Promise<void> {
  if (exchange.method === 'OPTIONS') return exchange.send(200, '', { allow: 'GET, HEAD, OPTIONS' });
  if (exchange.method !== 'GET') throw methodNotAllowed(exchange, ['GET', 'OPTIONS']);
  if (!exchange.path.startsWith('/restconf')) {
    return exchange.send(200, HOST_META, { 'content-type': 'application/xrd+xml' });
  }
  if (!/json|\*/i.test(exchange.header('accept') || '*/*')) {
    throw new HttpError(406, 'invalid', `only JSON is served; send "Accept: ${YANG_JSON}"`);
  }
  const query = checked(querySchema, queryOf(exchange), 'the query') as Query;
  const body = encode(documentAt(alarms, exchange.path, query), (query.depth ?? Infinity) + 1);
  await exchange.sendDownload(new Download(YANG_JSON, body));
}
