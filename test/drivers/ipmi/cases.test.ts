import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import * as z from 'zod';
import { parseCapture } from '../../../drivers/ipmi/capture/format.ts';
import { parseDuration } from '../../../src/config/values.ts';
import type { SimulatedBmc } from '../../../src/demo/bmc/index.ts';
import { callKey } from '../../../src/demo/bmc/machine.ts';
import { replayCapture } from '../../../src/demo/bmc/replay.ts';
import { systemClock } from '../../../src/model/clock.ts';
import { statusWord } from '../../../src/model/health.ts';
import { recordingContext } from '../../support/driver-context.ts';
import { runIpmiDriver } from '../../support/ipmi-driver.ts';
import { until } from '../../support/process.ts';

const ROOT = join(import.meta.dirname, 'cases');
const lines = z.array(z.string()).optional();
const byName = z.record(z.string(), z.string()).default({});
const settings = z.looseObject({}).optional();
const stepSchema = z.strictObject({
  replies: lines,
  log: lines,
  wait: z.string().optional(),
  restart: z.boolean().optional(),
  settings,
  alarms: lines,
  operatorClears: z.boolean().optional(),
  sensors: byName,
  values: byName,
  notes: byName,
  texts: lines,
});
const caseSchema = z.strictObject({
  about: z.string(),
  source: z.string(),
  settings,
  steps: z.array(stepSchema).min(1),
});
type Step = z.output<typeof stepSchema>;

const bytesOf = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');

function answer(bmc: SimulatedBmc, { replies = [] }: Step) {
  for (const line of replies) {
    const [request, response] = line.split('->').map(bytesOf) as [Buffer, Buffer];
    const call = { netFn: request[0]!, command: request[1]!, data: request.subarray(2) };
    bmc.machine.answers.set(callKey(call), [...response]);
  }
}

function check(step: Step, { seen, reading, told }: Awaited<ReturnType<typeof runIpmiDriver>>) {
  const active = [...seen.active.values()];
  const alarms = active.map(
    ({ severity, type, resource }) => `${severity} ${type} ${resource.slice(4)}`,
  );
  if (step.alarms) expect(alarms.sort()).toEqual(step.alarms.toSorted());
  if (step.operatorClears) expect(active.filter((each) => !each.operatorClears)).toEqual([]);
  for (const [name, wanted] of Object.entries(step.sensors)) {
    const { status, severity, states } = reading(name);
    const word = statusWord(status, severity);
    expect(wanted.includes(' ') ? `${word} ${states.join(', ')}` : word, name).toBe(wanted);
  }
  for (const [name, wanted] of Object.entries(step.values))
    expect(`${reading(name).value} ${reading(name).unit}`).toBe(wanted);
  for (const [name, wanted] of Object.entries(step.notes))
    expect(reading(name).note ?? '', name).toContain(wanted);
  const texts = told().map((each) => ('text' in each ? each.text : ''));
  for (const wanted of step.texts ?? []) expect(texts.join('\n')).toContain(wanted);
}

const folders = readdirSync(ROOT, { withFileTypes: true }).filter((each) => each.isDirectory());

test.each(folders.map(({ name }) => name))('%s', async (name) => {
  const read = (file: string) => readFileSync(join(ROOT, name, file), 'utf8');
  const { steps, settings: first } = caseSchema.parse(parse(read('expected.yaml')));
  const bmc = await replayCapture(parseCapture(read('capture.json'), name));
  onTestFinished(() => bmc.close());
  // Only `wait` lets time pass, so a loaded machine changes no verdict.
  let now = 0;
  const recording = recordingContext('srv', { ...systemClock, monotonic: () => now });
  let chosen = { poll: '10ms', selPoll: '10ms', timeout: '1m', ...first };
  if (steps[0]?.restart) answer(bmc, steps[0]);
  let running = await runIpmiDriver(bmc, chosen, recording);
  for (const step of steps) {
    answer(bmc, step);
    if ((step.restart && step !== steps[0]) || step.settings) {
      await running.driver.stop();
      chosen = { ...chosen, ...step.settings };
      running = await runIpmiDriver(bmc, chosen, recording);
    }
    const records = running.raws().length + (step.log?.length ?? 0);
    for (const record of step.log ?? []) bmc.sel.add([0, 0, ...bytesOf(record)]);
    await until(() => running.raws().length === records);
    await running.settle();
    if (step.wait) {
      now += parseDuration(step.wait);
      await running.settle();
    }
    check(step, running);
  }
});
