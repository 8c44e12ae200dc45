import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { findProgram, ROOT } from '../support/programs.ts';
import { hasOmniOrb } from './consumer.ts';
import { canMountTmpfs } from './disks.ts';
import { PLANTS, type PlantName } from './product.ts';
import { Rig } from './rig.ts';
import { type Outcome, passed, runFaults, trendOf, type Usage, usageOf } from './runs.ts';

function positive(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('It must be a number above 0.');
}

function share(text: string): number {
  if (Number(text) >= 0 && Number(text) < 1) return Number(text);
  throw new InvalidArgumentError('It must be at least 0, and below 1.');
}

/** What one site under random faults cannot meet. Each is a test, run here on links that lose packets. */
const SITUATIONS = [
  'test/manager/identity',
  'test/manager/whole-alarm',
  'test/interop/delivery-released',
  'test/interop/delivery-network',
  'test/north/snmp/managers/former-entries',
  'test/gateway/small-disk',
];

const program = new Command('npm run faults --')
  .description('Runs a site and its managers under faults, and checks that nothing is lost')
  .option('--seed <number>', 'fixes the messages and the faults', positive, 1)
  .option('--kills <count>', 'go on until this many kills', positive, 200)
  .option('--notifications <count>', 'and until each manager has this many', positive, 1_000_000)
  .option('--soak <minutes>', 'instead, keep the processes alive and watch them', positive)
  .option(
    '--rate <count>',
    'notifications a second, at most (default: 5000; 50 in a soak)',
    positive,
  )
  .addOption(
    new Option('--plant <bug>', 'plant a bug, to see the run fail').choices(Object.keys(PLANTS)),
  )
  .option('--v3', 'use SNMPv3 with privacy, in the place of v1 traps and v2c informs')
  .option(
    '--loss <share>',
    "of the datagrams on each manager's link, from start to end",
    share,
    0.1,
  )
  .option('--no-situations', 'leave out the situations of a fleet, which run first')
  .option('--keep', 'keep the state and logs of a run that passes')
  .parse();
const { seed, kills, notifications, soak, rate, plant, v3, loss, situations, keep } = program.opts<{
  seed: number;
  kills: number;
  notifications: number;
  soak?: number;
  rate?: number;
  plant?: PlantName;
  v3?: boolean;
  loss: number;
  situations: boolean;
  keep?: boolean;
}>();

for (const [name, debian] of Object.entries({ mosquitto: 'mosquitto', prlimit: 'util-linux' })) {
  if (!findProgram(name)) program.error(`the run wants the Debian package ${debian}`);
}
const corba = hasOmniOrb();
if (!corba) console.error('SKIPPED CORBA: wants g++ and the omniORB packages that .ci/run lists');
const tmpfs = !soak && canMountTmpfs();
if (!soak && !tmpfs)
  console.error("No mount namespace is allowed: the gateway's full disk is a file-size limit");
if (situations && !soak && !plant) {
  const env = { ...process.env, TRAPLINE_TEST_LOSS: String(loss) };
  const vitest = join(ROOT, 'node_modules/.bin/vitest');
  if (
    spawnSync(vitest, ['run', ...SITUATIONS], { cwd: ROOT, env, stdio: 'inherit' }).status !== 0
  ) {
    console.log('FAILED in a situation');
    process.exit(1);
  }
}
const dir = mkdtempSync(join(tmpdir(), 'trapline-faults-'));
console.error(`Seed ${seed}; state and logs are in ${dir}`);
// Leaving by exit ends the processes that were started.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

function print({ seconds, said, kills, tally, datagrams, verdicts, problems }: Outcome) {
  console.log(`${said} notifications and ${kills} kills in ${seconds} s, with seed ${seed}`);
  console.table(tally);
  console.table(datagrams);
  console.table(verdicts, [
    'expected',
    'stored',
    'lost',
    'twice',
    'outOfOrder',
    'invented',
    'irregular',
  ]);
  for (const [name, { examples }] of Object.entries(verdicts)) {
    for (const example of examples) console.log(`${name}: ${example}`);
  }
  for (const problem of problems) console.log(`PROBLEM ${problem}`);
}

const samples: Record<string, Usage[]> = {};
const STUCK_AFTER = 180;
let next = { sample: 0, report: 30 };
let progress = { delivered: 0, at: 0 };

const rig = new Rig({ dir, seed, corba, tmpfs, v3, plant, loss, wide: true });
const outcome = await runFaults(rig, {
  pace: soak
    ? { rate: rate ?? 50, lead: Infinity, calm: 5000, sparing: true }
    : { rate: rate ?? 5000, lead: 30_000, calm: 1500, stride: notifications / kills },
  patience: 600_000,
  enough(schedule, seconds) {
    const { delivered } = rig;
    if (delivered > progress.delivered) progress = { delivered, at: seconds };
    if (seconds - progress.at > STUCK_AFTER)
      rig.problems.push(`nothing arrived for ${STUCK_AFTER} s`);
    if (seconds >= next.report) {
      next = { ...next, report: next.report + 30 };
      console.error(
        `${Math.round(seconds)} s: ${rig.said} said, ${delivered} delivered, ${schedule.kills} kills`,
      );
    }
    if (!soak)
      return (
        schedule.kills >= kills &&
        delivered >= notifications &&
        rig.said >= notifications &&
        schedule.complete
      );
    if (seconds >= next.sample) {
      next = { ...next, sample: next.sample + 2 };
      for (const { name, pid } of rig.services) {
        if (!pid) continue;
        const usage = usageOf(pid);
        samples[name] ??= [];
        samples[name].push(usage);
        appendFileSync(
          join(dir, 'usage.csv'),
          `${Math.round(seconds)},${name},${usage.megabytes},${usage.files}\n`,
        );
      }
    }
    return seconds >= soak * 60;
  },
});

for (const [name, usage] of Object.entries(samples)) {
  const { sixths, flat } = trendOf(usage);
  console.log(`${name}, by sixths of the soak:`);
  console.log(`  MB resident: ${sixths.map(({ megabytes }) => megabytes.toFixed(1)).join(' ')}`);
  console.log(`  open files: ${sixths.map(({ files }) => files).join(' ')}`);
  if (!flat) outcome.problems.push(`the memory or the open files of ${name} grew`);
}
print(outcome);
if (passed(outcome) && !keep) rmSync(dir, { recursive: true });
console.log(passed(outcome) ? 'PASSED' : `FAILED; see ${dir}`);
process.exitCode = passed(outcome) ? 0 : 1;
