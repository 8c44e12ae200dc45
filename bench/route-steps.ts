/** The requests of the routes benchmark that need a parameter or a body. Each round undoes what it adds. */
import { REMOTE_READS } from '../src/http/remote.ts';

export interface Step {
  /** `METHOD PATH`, as it is declared. A path that starts with two slashes lies outside the API. */
  route: string;
  values?: Record<string, string | number>;
  query?: string;
  body?(context: { round: number; state: string }): object;
}

const get = (path: string, query = '', values = {}): Step => ({
  route: `GET ${path}`,
  query,
  values,
});
const post = (path: string, values = {}, body: object = {}): Step => ({
  route: `POST ${path}`,
  values,
  body: () => body,
});

const NEW = { name: 'new' };
const MATCH = { match: { resource: '*/port-7' } };

/** Adds something by name, does each of `verbs` to it, and removes it. */
function lifeOf(path: string, body: object, verbs: Record<string, object> = {}): Step[] {
  const changes = Object.entries(verbs).map(([verb, change]) =>
    post(`${path}/:name/${verb}`, NEW, change),
  );
  return [post(path, {}, { ...NEW, ...body }), ...changes, post(`${path}/:name/remove`, NEW)];
}

function operatorSteps(prefix: string, site: object): Step[] {
  const verbs = ['ack', 'comment', 'close', 'unack'];
  return [
    ...verbs.map((verb) =>
      post(`${prefix}/alarms/:id/${verb}`, { ...site, id: 1 }, { text: 'seen' }),
    ),
    ...['shelve', 'unshelve'].map((verb) =>
      post(`${prefix}/alarms/:id/${verb}`, { ...site, id: 1 }),
    ),
    post(`${prefix}/alarms/:id/clear`, { ...site, id: 2 }),
    post(`${prefix}/shelves`, site, { ...NEW, ...MATCH }),
    post(`${prefix}/shelves/:name/remove`, { ...site, ...NEW }),
    ...['out-of-service', 'in-service'].map((verb) =>
      post(`${prefix}/sources/:name/${verb}`, { ...site, name: 's1' }),
    ),
  ];
}

const PASSWORD = { password: 'correct horse' };
const SHARED: Step[] = [
  get('//metrics'),
  get('/openapi.json'),
  get('/outputs/:name/refused', '', { name: 'archive' }),
  post('/outputs/:name/test', { name: 'archive' }),
  post('/test-alarm'),
  ...lifeOf(
    '/users',
    { role: 'viewer' },
    { role: { role: 'operator' }, password: PASSWORD, tokens: NEW },
  ).slice(0, -1),
  post('/session', {}, { user: 'new', ...PASSWORD }),
  post('/session/end'),
  post('/users/:name/tokens/:token/revoke', { ...NEW, token: 'new' }),
  post('/users/:name/remove', NEW),
  post('/reload'),
  { route: 'POST /backup', body: ({ round, state }) => ({ dir: `${state}-copy-${round}` }) },
];

export const GATEWAY_STEPS: readonly Step[] = [
  ...SHARED,
  get('//restconf/data/ietf-alarms:alarms', '', { alarms: ':alarms' }),
  get('/alarms/:id', '', { id: 1 }),
  get('/alarms/page', '?search=port-7&sort=newest'),
  get('/alarms/summary', '?resource=*7'),
  get('/log', '?resource=nothing&limit=50'),
  get('/log', '?format=csv'),
  ...operatorSteps('', {}),
  ...lifeOf('/shelves', MATCH, { change: { reason: 'rigging' } }),
  ...lifeOf(
    '/rules',
    { ...MATCH, transient: { activeFor: '1s' } },
    { change: { transient: { activeFor: '2s' } } },
  ),
  post('/rules/remove-all'),
  ...lifeOf('/severities', { ...MATCH, severity: 'minor' }, { change: { severity: 'warning' } }),
  ...['suspend', 'resume'].flatMap((verb) => [
    post(`/forwarding/:name/${verb}`, { name: 'noc' }),
    post(`/log/${verb}`),
    post(`/pm/${verb}`, {}, { point: '*' }),
  ]),
  post('/log/filter'),
  post('/log/purge', {}, { until: '1d' }),
  post('/alarms/compress'),
  post('/alarms/purge', {}, { olderThan: '1d' }),
  post('/pm/reset', {}, { point: '*' }),
  post('/pm/readings/reset', {}, { reading: '*' }),
  ...lifeOf(
    '/pm/monitors',
    { readings: '*/t1', high: 90 },
    { change: { high: 95 }, suspend: {}, resume: {} },
  ),
  ...lifeOf('/pm/jobs', { points: '*' }, { change: { points: '*/hop' }, suspend: {}, resume: {} }),
  post('/pm/jobs', {}, { ...NEW, points: '*' }),
  post('/pm/jobs/:name/stop', NEW),
  post('/files', {}, { content: 'log' }),
];

const REAL = { site: 'real', id: 1 };

export const MANAGER_STEPS: readonly Step[] = [
  ...SHARED,
  ...['', '/unapplied'].map((rest) => get(`/sites/:site${rest}`, '', REAL)),
  ...Object.keys(REMOTE_READS).map((path) => get(`/sites/:site${path}`, '', REAL)),
  get('/fleet/alarms/:site/:id', '', REAL),
  ...['?search=port-7', '?group=cause', '?group=site&sort=newest'].map((query) =>
    get('/fleet/alarms', query),
  ),
  get('/fleet/sites', '?search=7'),
  get('/fleet/history', '?search=nothing'),
  get('/notifications', '?site=site-00007'),
  ...operatorSteps('/sites/:site', REAL),
  post('/actions', {}, { action: 'comment', text: 'seen', alarms: [REAL] }),
  post('/sites/:site/labels', REAL, { region: 'north' }),
  post('/sites/:site/line-up', { site: 'site-00007' }),
];
