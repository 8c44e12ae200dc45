import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import type { DriverContext } from '../../../src/model/driver.ts';
import type { Reading } from '../../../src/model/equipment.ts';
import type { Raise } from '../../../src/model/observation.ts';
import { testGateway } from '../../support/core.ts';
import { bearer, READ_TOKEN, TOKEN } from '../../support/http.ts';
import { until } from '../../support/process.ts';

export const HTTP = { listen: '127.0.0.1:0', token: TOKEN, readToken: READ_TOKEN };

export function raise(resource: string, more: Partial<Raise> = {}): Raise {
  return {
    kind: 'raise',
    resource,
    type: 'fault',
    severity: 'major',
    text: `${resource} failed`,
    ...more,
  };
}

/** A gateway in this process, with its API on TCP. */
export async function site(config: object = {}, options?: Parameters<typeof testGateway>[1]) {
  const gateway = await testGateway({ http: HTTP, ...config }, options);
  const url = /http:\/\/\S+/.exec(gateway.logged.find((line) => line.includes('the console'))!)![0];
  const call = (path: string, init: RequestInit = {}) =>
    fetch(new URL(path, url), { headers: bearer(), ...init });
  const json = async (path: string, init?: RequestInit) => {
    const response = await call(path, init);
    if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
    return response.json();
  };
  const post = (path: string, body: object = {}) =>
    json(`/api/v1${path}`, { method: 'POST', body: JSON.stringify(body) });
  return { ...gateway, url, call, json, post };
}

/** A source for the configuration, which `puppet(name)` then plays. */
export function puppetSource(name: string) {
  return { name, type: 'external', driver: fileURLToPath(new URL('puppet.mjs', import.meta.url)) };
}

export function puppet(name: string): Promise<DriverContext> {
  const shared = globalThis as { puppets?: Record<string, DriverContext> };
  onTestFinished(() => void delete shared.puppets?.[name]);
  return until(() => shared.puppets?.[name]);
}

export function reading(
  name: string,
  value: number | null,
  unit: string,
  more: Partial<Reading> = {},
): Reading {
  return {
    id: name,
    name,
    type: 'other',
    value,
    unit,
    status: 'ok',
    states: [],
    thresholds: {},
    ...more,
  };
}
