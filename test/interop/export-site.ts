import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { run } from '../support/process.ts';
import { driverOf, reading, scripted, testAgent } from '../support/snmp-agent.ts';

/** Runs `trapline export` into a file of `dir`. */
export async function exported(dir: string, program: string, ...args: string[]): Promise<string> {
  const { status, stdout, stderr } = await run('trapline', ['export', program, ...args], {
    cwd: dir,
  });
  expect([status, stderr]).toEqual([0, '']);
  writeFileSync(join(dir, program), stdout);
  return join(dir, program);
}

/** A gateway with an agent, and sensors of each precision and of none. */
export async function siteWithSensors(more: object = {}) {
  const site = await testAgent({ sources: [scripted('server1')], ...more });
  await driverOf('server1').context.readings([
    reading('12V', 12.05, { type: 'voltage', unit: 'Volts', precision: 2 }),
    reading('Entrée', -7),
    reading('Fan', 5400, { type: 'fan', unit: 'RPM' }),
    reading('Door', null, { type: 'intrusion', unit: '', status: 'critical' }),
  ]);
  return site;
}
