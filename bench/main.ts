// npm run bench [-- SUITE... --rounds N --json]
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { messageOf } from '../src/model/errors.ts';
import { median, type Row, type Suite } from './harness.ts';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '3' }, json: { type: 'boolean' } },
});
const known = readdirSync(new URL('suites', import.meta.url)).map((file) =>
  file.replace(/\.ts$/, ''),
);
const unknown = positionals.find((name) => !known.includes(name));
if (unknown !== undefined || !(Number(values.rounds) >= 1)) {
  console.error(`usage: npm run bench -- [--rounds N] [--json] [${known.join('|')}]...`);
  process.exit(2);
}

const figure = (value: number): string =>
  Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 4 });

function describe(row: Row): string {
  const ratios = row.ours.map((ours, round) => ours / (row.peer[round] ?? median(row.peer)));
  const ratio = median(ratios);
  let verdict = '';
  if (row.target) {
    const [bound, met] =
      'atMost' in row.target
        ? [`at most ${row.target.atMost}`, ratio <= row.target.atMost]
        : [`at least ${row.target.atLeast}`, ratio >= row.target.atLeast];
    verdict = `${bound}: ${met ? 'met' : 'MISSED'}`;
  }
  const cells = [
    row.note ? `${row.work} (${row.note})` : row.work,
    `${figure(median(row.ours))} ${row.unit}`,
    `${row.peerName}: ${figure(median(row.peer))} ${row.unit}`,
    `${figure(ratio)} (${figure(Math.min(...ratios))} to ${figure(Math.max(...ratios))})`,
    verdict,
  ];
  return `| ${cells.join(' | ')} |`;
}

if (!values.json) {
  const memory = Math.round(totalmem() / 2 ** 30);
  console.log(
    `${cpus().length} x ${cpus()[0]?.model}, ${memory} GiB, Node.js ${process.version}\n`,
  );
  console.log(
    '| Work | Trapline | Beside | Ratio (spread) | Target |\n| --- | --- | --- | --- | --- |',
  );
}
for (const name of positionals.length > 0 ? positionals : known) {
  const dir = mkdtempSync(join(tmpdir(), 'trapline-bench-'));
  try {
    const { run } = (await import(`./suites/${name}.ts`)) as { run: Suite };
    for (const row of await run({ rounds: Number(values.rounds), dir })) {
      console.log(values.json ? JSON.stringify({ suite: name, ...row }) : describe(row));
    }
  } catch (error) {
    console.error(`${name} failed: ${messageOf(error)}`);
    process.exitCode = 1;
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}
// A suite that failed may have left programs running; leaving ends them.
process.exit();
