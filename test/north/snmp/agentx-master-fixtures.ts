import { join } from 'node:path';
import { expect } from 'vitest';
import type { Clock } from '../../../src/model/clock.ts';
import { parseOid } from '../../../src/snmp/oid.ts';
import type { Varbind } from '../../../src/snmp/varbind.ts';
import { agentxStatus, type ScriptedSubagent, scriptedSubagent } from '../../support/agentx.ts';
import { COMMUNITIES } from '../../support/delivery.ts';
import { freePort } from '../../support/process.ts';
import { tempDir } from '../../support/scope.ts';
import { int, testAgent } from '../../support/snmp-agent.ts';

export const gauge = (oid: string, value: number): Varbind => ({
  oid: parseOid(oid),
  type: 'gauge32',
  value,
});
export const deadManager = async () => [
  { name: 'noc', address: `127.0.0.1:${await freePort()}`, ...COMMUNITIES },
];

export async function testMaster(config: object = {}, clock?: Clock) {
  const socket = join(tempDir(), 'master');
  const site = await testAgent({ agentx: { listen: socket }, ...config }, { clock });
  /** A subagent that serves the instances 1 to 3 of a subtree. */
  const serving = async (subtree: string, options: Parameters<typeof scriptedSubagent>[1] = {}) => {
    const values = [1, 2, 3].map((n) => int(`${subtree}.${n}`, n));
    const subagent = await scriptedSubagent(socket, { values, ...options });
    expect(await subagent.register(subtree)).toBe('ok');
    return subagent;
  };
  return { ...site, socket, serving, sessions: () => agentxStatus(site).master!.subagents };
}

export const asked = (subagent: ScriptedSubagent) =>
  subagent.received.filter(({ body }) => 'ranges' in body).length;
