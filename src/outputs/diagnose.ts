/** What `check` and `doctor` say of outputs, at a gateway and at a manager. */
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Problem } from '../config/issues.ts';
import type { Finding } from '../model/driver.ts';
import { messageOf } from '../model/errors.ts';
import { isLoopback, loginOf } from './address.ts';
import { definitionOf, type OutputEntry } from './index.ts';
import type { OutputStatus } from './status.ts';

const PATIENCE = 20_000;

type Remark = Problem & { warning?: true };

/** What is wrong on this machine, without touching the network. Paths start at `outputs`. */
export async function reviewOutputs(
  entries: readonly OutputEntry[],
  stateDir: string,
): Promise<Remark[]> {
  const remarks: Remark[] = [];
  for (const [at, entry] of entries.entries()) {
    const warn = (key: string, message: string): void =>
      void remarks.push({ path: ['outputs', at, key], message, warning: true });
    if (entry.type === 'file') {
      const target = existsSync(entry.path) ? entry.path : dirname(entry.path);
      const { probe } = await import('./file/output.ts');
      if (target === stateDir) continue;
      await probe(entry).catch(() =>
        warn('path', `cannot write to ${target}; create it, or give it to the service's user`),
      );
    }
    if (!('url' in entry)) continue;
    if (entry.url.scheme === 'http' && loginOf(entry) && !isLoopback(entry.url.host)) {
      warn('url', 'sends its password unencrypted; use https://');
    }
    if (entry.insecure) warn('insecure', 'accepts any certificate; name the authority with ca');
    try {
      if (entry.ca) (await import('../http/client/connect.ts')).readAuthorities(entry.ca);
    } catch (error) {
      const message = messageOf(error).replace(/^ca: /, '');
      remarks.push({ path: ['outputs', at, 'ca'], message });
    }
  }
  return remarks;
}

/** Tries the receiver without giving it an alarm. `live` is the running output's status. */
export async function diagnoseOutput(
  entry: OutputEntry,
  sender: string,
  live?: OutputStatus,
): Promise<Finding[]> {
  const findings: Finding[] = [];
  try {
    const { probe } = await definitionOf(entry).load();
    const text = await probe?.(entry, AbortSignal.timeout(PATIENCE), sender);
    if (text) findings.push({ level: 'ok', text });
  } catch (error) {
    findings.push({ level: 'failed', text: messageOf(error) });
  }
  if (live?.error) {
    if (findings[0]?.text === live.error) findings.pop();
    const waiting = live.backlog > 0 ? `${live.backlog} notification(s) wait: ` : '';
    findings.push({ level: 'failed', text: waiting + live.error });
  }
  if (live?.refused) {
    const text = `${live.refused} notification(s) were set aside; see "trapline outputs refused ${entry.name}"`;
    findings.push({ level: 'warning', text });
  }
  const untried = `it can be tried only by sending; run "trapline outputs test ${entry.name}"`;
  return findings.length > 0 ? findings : [{ level: 'ok', text: untried }];
}
