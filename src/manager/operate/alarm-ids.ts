/** Where two gateways have claimed one name, the manager lists one's alarms under shifted ids. */
import type { ActionRequest, ReadRequest } from '../../http/remote.ts';

const ID_KEYS = new Set(['id', 'alarmId', 'rootCause']);

/** The request with the ids that the gateway itself uses. */
export function withSiteIds<Request extends ReadRequest | ActionRequest>(
  request: Request,
  shift: number,
): Request {
  if (shift === 0) return request;
  const shifted = <Values extends object>(values: Values): Values =>
    Object.fromEntries(
      Object.entries(values).map(([key, value]) => [
        key,
        ID_KEYS.has(key) ? String(Number(value) - shift) : value,
      ]),
    ) as Values;
  return {
    ...request,
    params: shifted(request.params),
    ...('query' in request && { query: shifted(request.query) }),
  };
}

/** A gateway's result with the ids that the manager lists. Only alarms have numbers under these keys. */
export function withListedIds(result: unknown, shift: number): unknown {
  if (shift === 0 || result === undefined) return result;
  return JSON.parse(JSON.stringify(result), (key, value) =>
    ID_KEYS.has(key) && typeof value === 'number' ? value + shift : value,
  );
}
