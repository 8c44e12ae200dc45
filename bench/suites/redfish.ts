/** Redfish on recordings of real BMCs, each request taking 200 ms: `sensors`, a quiet poll, and memory. */
import { setTimeout as delay } from 'node:timers/promises';
import { Connection } from '../../drivers/redfish/service/connection.ts';
import { walk as walkTree } from '../../drivers/redfish/survey.ts';
import type { Body } from '../../src/demo/redfish/resources.ts';
import { type ServiceOptions, SimulatedRedfish } from '../../src/demo/redfish/service.ts';
import { systemClock } from '../../src/model/clock.ts';
import { run as runProgram, until } from '../../test/support/process.ts';
import {
  ACCOUNT,
  readWithSushy,
  recording,
  recordings,
} from '../../test/support/redfish-recordings.ts';
import { alternate, type Row, type Suite, timed } from '../harness.ts';
import { benchGateway } from '../site.ts';
import { residentMegabytes } from '../usage.ts';

const LATENCY = 200;
const DELL = 'dell-r750-idrac9.json';
const CASES: [title: string, file: string, expand: ServiceOptions['expand']][] = [
  ['a Dell R750', DELL, undefined],
  ['an HPE DL385', 'hpe-dl385-gen10plus-ilo5-fault.json', undefined],
  ['the R750 without $expand', DELL, 'ignored'],
];
const POLL = 2000;
const QUIET_POLLS = 8;
const SERVERS = 16;
/** One round of sushy takes twenty seconds. */
const MOST_ROUNDS = 2;

const serve = (file: string, expand?: ServiceOptions['expand']): Promise<SimulatedRedfish> =>
  SimulatedRedfish.start({ resources: recording(file), ...ACCOUNT, delay: LATENCY, expand });

const sourceOf = (bmc: SimulatedRedfish, name: string, poll: string): object => ({
  name,
  type: 'redfish',
  url: bmc.url,
  ...ACCOUNT,
  fingerprint: bmc.certificate.fingerprint,
  poll,
});

async function sensors(
  title: string,
  bmc: SimulatedRedfish,
  rounds: number,
  dir: string,
): Promise<Row> {
  const flags = [
    '-I',
    'redfish',
    '-H',
    bmc.url,
    '-U',
    ACCOUNT.user,
    '-P',
    ACCOUNT.password,
    '--fingerprint',
    bmc.certificate.fingerprint,
  ];
  const ours = async (): Promise<void> => {
    const { status, stderr } = await runProgram('trapline', ['sensors', ...flags]);
    if (status !== 0) throw new Error(stderr);
  };
  const figures = await alternate(
    rounds,
    () => timed(ours),
    () => timed(() => readWithSushy([bmc], dir)),
  );
  return {
    work: `\`sensors\` of ${title}`,
    unit: 'ms',
    peerName: 'sushy',
    ...figures,
    target: { atMost: 0.333 },
  };
}

/** The requests that it takes to read what Trapline watches, with no `$expand`. */
async function oneByOne({ options }: SimulatedRedfish): Promise<number> {
  const plain = await SimulatedRedfish.start({
    ...options,
    delay: 0,
    tls: false,
    expand: 'ignored',
  });
  const connection = new Connection({ url: plain.url, ...ACCOUNT, clock: systemClock });
  try {
    const { nodes, logs } = await walkTree(connection);
    return nodes.size + logs.length;
  } finally {
    await connection.close();
    await plain.close();
  }
}

async function polling(title: string, bmc: SimulatedRedfish, dir: string): Promise<Row[]> {
  const gateway = await benchGateway(dir, { sources: [sourceOf(bmc, 'server', `${POLL}ms`)] });
  try {
    const source = async () => (await gateway.status()).sources[0];
    const after = async (polls: number) =>
      until(async () => {
        const counters = (await source())?.counters;
        return (counters?.polls ?? 0) >= polls && (counters as { polls: number; requests: number });
      });
    const walk = await after(1);
    const full = await oneByOne(bmc);
    const later = await after(walk.polls + QUIET_POLLS);
    const quiet = (later.requests - walk.requests) / (later.polls - walk.polls);
    const power = Object.values(bmc.options.resources).find(({ PowerSupplies }) =>
      Array.isArray(PowerSupplies),
    );
    (power as Body).PowerSupplies[0].Status.Health = 'Critical';
    const seen = await timed(() =>
      until(async () => (await source())?.subsystems.power === 'critical'),
    );
    const polls = ((await source())?.counters.polls ?? NaN) - later.polls;
    return [
      {
        work: `A quiet poll of ${title}`,
        unit: 'requests',
        ours: [quiet],
        peerName: 'a full walk, each resource by itself',
        peer: [full],
        target: { atMost: 1 / 5 },
        note: `its own first walk takes ${walk.requests}`,
      },
      {
        work: `A failed supply of ${title} is seen after`,
        unit: 'polls',
        ours: [Math.max(1, polls)],
        peerName: 'one poll',
        peer: [1],
        target: { atMost: 1 },
        note: `${Math.round(seen)} ms, with poll: ${POLL}ms`,
      },
    ];
  } finally {
    await gateway.child.stop('SIGTERM');
  }
}

async function memory(bmcs: SimulatedRedfish[], dir: string): Promise<Row> {
  const gateway = await benchGateway(dir, {
    sources: bmcs.map((bmc, at) => sourceOf(bmc, `server${at}`, '5s')),
    snmp: { listen: '127.0.0.1:0', community: 'read-secret' },
  });
  try {
    await until(async () =>
      (await gateway.status()).sources.every(({ counters }) => (counters.polls ?? 0) >= 2),
    );
    const ours: number[] = [];
    while (ours.length < 5)
      ours.push(await delay(1500).then(() => residentMegabytes(gateway.child)));
    return {
      work: `Memory with ${SERVERS} Redfish servers of every recorded make`,
      unit: 'MB',
      ours,
      peerName: 'the budget',
      peer: [100],
      target: { atMost: 1 },
    };
  } finally {
    await gateway.child.stop('SIGTERM');
  }
}

export const run: Suite = async ({ rounds, dir }): Promise<Row[]> => {
  const started: SimulatedRedfish[] = [];
  const kept = async (
    file: string,
    expand?: ServiceOptions['expand'],
  ): Promise<SimulatedRedfish> => {
    const bmc = await serve(file, expand);
    started.push(bmc);
    return bmc;
  };
  try {
    // Nearly all the time is the servers' latency, so the cases run side by side.
    const times = await Promise.all(
      CASES.map(async ([title, file, expand]) =>
        sensors(title, await kept(file, expand), Math.min(rounds, MOST_ROUNDS), dir),
      ),
    );
    const files = recordings();
    const many = await Promise.all(
      Array.from({ length: SERVERS }, (_, at) => kept(files[at % files.length] as string)),
    );
    const [resident, ...polls] = await Promise.all([
      memory(many, dir),
      ...CASES.map(async ([title, file, expand]) => polling(title, await kept(file, expand), dir)),
    ]);
    return [...times, ...polls.flat(), resident];
  } finally {
    await Promise.all(started.map((bmc) => bmc.close()));
  }
};
