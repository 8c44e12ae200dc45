// Needs the Debian packages zabbix-server-pgsql, zabbix-frontend-php, postgresql, php-cli and php-pgsql.
import { chmodSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { clear, raise } from '../support/delivery.ts';
import { Child, freePort, run, until } from '../support/process.ts';
import { start, tempDir } from '../support/scope.ts';
import { scripted } from '../support/snmp-agent.ts';
import { exported, siteWithSensors } from './export-site.ts';

const PATIENCE = 240_000;
const NOBODY = 65534;

/** Its children end only if it is asked politely. */
function startDaemon(...args: ConstructorParameters<typeof Child>): Child {
  const child = new Child(...args);
  onTestFinished(async () => void (await child.stop('SIGINT')));
  return child;
}

/** A database with Zabbix's tables, on a Unix socket alone. Returns the socket's folder. */
async function startDatabase(dir: string): Promise<string> {
  const bin = `/usr/lib/postgresql/${readdirSync('/usr/lib/postgresql').at(-1)}/bin`;
  const home = join(dir, 'postgres');
  mkdirSync(home);
  // PostgreSQL refuses to run as root.
  const user = { cwd: home, ...(process.getuid?.() === 0 && { uid: NOBODY, gid: NOBODY }) };
  chmodSync(dir, 0o711);
  chmodSync(home, 0o777);
  const flags = ['-D', 'data', '-U', 'zabbix', '-A', 'trust', '-E', 'UTF8', '--no-locale', '-N'];
  expect(await run(`${bin}/initdb`, flags, user)).toMatchObject({ status: 0 });
  const server = startDaemon(`${bin}/postgres`, ['-D', 'data', '-F', '-h', '', '-k', home], user);
  await server.printed(/ready to accept/);
  const sql = (name: string) =>
    gunzipSync(readFileSync(`/usr/share/zabbix-server-pgsql/${name}.sql.gz`));
  // The host that comes with Zabbix would poll an agent on this machine.
  const input = `${['schema', 'images', 'data'].map(sql).join('\n')}\nUPDATE hosts SET status = 1 WHERE status = 0;`;
  const load = ['-q', '-h', home, '-U', 'zabbix', '-v', 'ON_ERROR_STOP=1', 'postgres'];
  expect(await run(`${bin}/psql`, load, { input, timeout: PATIENCE })).toMatchObject({ status: 0 });
  return home;
}

async function startApi(dir: string, database: string) {
  const settings = {
    TYPE: 'POSTGRESQL',
    SERVER: database,
    PORT: '0',
    DATABASE: 'postgres',
    USER: 'zabbix',
    PASSWORD: '',
    SCHEMA: '',
  };
  const lines = Object.entries(settings).map(([key, value]) => `$DB['${key}'] = '${value}';`);
  writeFileSync(
    join(dir, 'zabbix.conf.php'),
    `<?php\n${lines.join('\n')}\n$DB['DOUBLE_IEEE754'] = true;\n`,
  );
  // Debian fixes the path of that file in a class, so a copy of the class is loaded first.
  const source = readFileSync('/usr/share/zabbix/include/classes/core/CConfigFile.php', 'utf8');
  const router = `${source.replace('/etc/zabbix/', `${dir}/`)}\nreturn false;\n`;
  writeFileSync(join(dir, 'router.php'), router);
  const listen = `127.0.0.1:${await freePort()}`;
  await start('php', ['-S', listen, '-t', '/usr/share/zabbix', join(dir, 'router.php')]).printed(
    /started/,
  );
  let auth: string | undefined;
  const call = async <Result>(method: string, params: object): Promise<Result> => {
    const answer = await fetch(`http://${listen}/api_jsonrpc.php`, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json-rpc' },
      body: JSON.stringify({ jsonrpc: '2.0', id: 1, method, params, auth }),
    });
    const { result, error } = (await answer.json()) as { result: Result; error?: object };
    if (error) throw new Error(`${method}: ${JSON.stringify(error)}`);
    return result;
  };
  // The login that every new Zabbix database has.
  auth = await call('user.login', { username: 'Admin', password: 'zabbix' });
  return call;
}

async function startServer(dir: string, database: string): Promise<Child> {
  const none = ['Trappers', 'Pingers', 'Discoverers', 'HTTPPollers', 'ProxyPollers', 'ODBCPollers'];
  const one = [
    'Pollers',
    'Preprocessors',
    'DBSyncers',
    'Alerters',
    'LLDProcessors',
    'HistoryPollers',
  ];
  const settings = [
    `DBHost=${database}\nDBName=postgres\nDBUser=zabbix\nLogType=console\nAllowRoot=1\nListenIP=127.0.0.1`,
    `PidFile=${dir}/zabbix.pid\nSocketDir=${dir}\nCacheUpdateFrequency=2\nTimeout=1`,
    'UnreachableDelay=1\nUnreachablePeriod=3\nUnavailableDelay=2',
    ...none.map((name) => `Start${name}=0`),
    ...one.map((name) => `Start${name}=1`),
  ];
  writeFileSync(join(dir, 'server.conf'), `${settings.join('\n')}\n`);
  return startDaemon('zabbix_server', ['-f', '-c', join(dir, 'server.conf')], {
    env: { MIBS: '' },
  });
}

test('Zabbix imports the template, finds the sensors, and shows a problem until it clears', async () => {
  const dir = tempDir();
  const database = await startDatabase(dir);
  const call = await startApi(dir, database);
  const all = { createMissing: true, updateExisting: true };
  const kinds = ['groups', 'templates', 'items', 'triggers', 'discoveryRules', 'valueMaps'];
  const source = readFileSync(await exported(dir, 'zabbix'), 'utf8');
  const rules = Object.fromEntries(kinds.map((kind) => [kind, all]));
  await call('configuration.import', { format: 'yaml', source, rules });
  await call('configuration.import', { format: 'yaml', source, rules });

  const snmp = { listen: `127.0.0.1:${await freePort()}` };
  const site = await siteWithSensors({ snmp });
  const filter = { host: 'Trapline by SNMP' };
  const { hostids } = await call<{ hostids: string[] }>('host.create', {
    host: 'hilltop',
    groups: await call('hostgroup.get', { output: ['groupid'], limit: 1 }),
    templates: await call('template.get', { output: ['templateid'], filter }),
    interfaces: [
      {
        type: 2,
        main: 1,
        useip: 1,
        ip: '127.0.0.1',
        dns: '',
        port: site.at.port,
        details: { version: 2, community: 'public' },
      },
    ],
    macros: ['POLL', 'ALARMS', 'DISCOVERY'].map((name) => ({
      macro: `{$TRAPLINE.${name}}`,
      value: '3s',
    })),
  });
  const server = await startServer(dir, database);
  type Rows = Record<string, string>[];
  const soon = <T>(read: () => Promise<T>) =>
    expect.poll(read, { timeout: PATIENCE, interval: 2000 });
  const readings = async () =>
    (
      await call<Rows>('item.get', {
        hostids,
        search: { key_: 'traplineSensorReading' },
        sortfield: 'name',
      })
    ).map(({ name, lastvalue, units }) => `${name} ${lastvalue} ${units}`);
  const problems = async () =>
    (await call<Rows>('problem.get', { hostids })).map(
      ({ name, severity }) => `${severity} ${name}`,
    );
  await soon(readings).toEqual([
    'server1 12V 12.05 !Volts',
    'server1 Entrée -7 !degrees C',
    'server1 Fan 5400 !RPM',
  ]);

  await site.observe('server1', raise('PS1', { text: 'Coupure "secteur" à 3 h' }));
  await soon(problems).toEqual(['4 PS1 los: Coupure "secteur" à 3 h']);
  await site.observe(
    'server1',
    raise('PS1', { text: 'Coupure "secteur" à 3 h', severity: 'critical' }),
  );
  await soon(problems).toEqual(['5 PS1 los: Coupure "secteur" à 3 h']);

  // An outage is no repair.
  await site.reload({ snmp: { ...snmp, community: 'changed' }, sources: [scripted('server1')] });
  await until(
    () => /interface unavailable/.test(server.stdout),
    () => server.stdout,
    PATIENCE,
  );
  expect(await problems()).toContain('5 PS1 los: Coupure "secteur" à 3 h');
  await site.reload({ snmp, sources: [scripted('server1')] });
  await site.observe('server1', clear('PS1'));
  await soon(problems).toEqual([]);
});
