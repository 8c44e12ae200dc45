import { HTTP } from '../../north/http/site.ts';
import { testManager } from '../../support/delivery.ts';
import { bearer } from '../../support/http.ts';
import { run } from '../../support/process.ts';

/** A manager with its API on TCP, where the caller is "ann". */
export async function managerWithApi(
  config: object = {},
  options?: Parameters<typeof testManager>[1],
) {
  const noc = await testManager({ http: HTTP, ...config }, options);
  const call = (path: string, body?: object, token?: string) =>
    fetch(`${noc.manager.url}api/v1${path}`, {
      method: body ? 'POST' : 'GET',
      body: body && JSON.stringify(body),
      headers: { ...bearer(token), 'trapline-user': 'ann' },
    });
  const json = async (path: string, body?: object) => {
    const response = await call(path, body);
    if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
    return response.json();
  };
  const trapline = (...args: string[]) => run('trapline', [...args, '--state', noc.stateDir]);
  return { ...noc, call, json, trapline };
}
