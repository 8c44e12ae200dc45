/** What a process has used, from /proc. */
import { readdirSync, readFileSync } from 'node:fs';
import type { Child } from '../test/support/process.ts';

function field(child: Child | undefined, file: string, name: string): number {
  const text = readFileSync(`/proc/${child?.process.pid ?? 'self'}/${file}`, 'utf8');
  return Number(new RegExp(`^${name}:\\s*(\\d+)`, 'm').exec(text)?.[1]);
}

export const residentMegabytes = (child: Child): number =>
  (field(child, 'status', 'VmRSS') * 1024) / 1e6;

/** What it, or this process, has sent to block devices. */
export const bytesWritten = (child?: Child): number => field(child, 'io', 'write_bytes');

/** Of all its threads. */
export function cpuMilliseconds(child: Child): number {
  const tasks = `/proc/${child.process.pid}/task`;
  const ofTask = (task: string): number =>
    Number.parseInt(readFileSync(`${tasks}/${task}/schedstat`, 'utf8'), 10);
  return readdirSync(tasks).reduce((sum, task) => sum + ofTask(task) / 1e6, 0);
}
