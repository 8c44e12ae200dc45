import type { TraplineError } from '../model/errors.ts';
import type { Exchange } from './exchange.ts';
import { HttpError } from './http-error.ts';

export const YANG_JSON = 'application/yang-data+json';

const STATUS_OF_CODE: Readonly<Record<string, number>> = {
  invalid: 400,
  usage: 400,
  config: 400,
  forbidden: 403,
  'not-found': 404,
  conflict: 409,
  limit: 409,
  unavailable: 503,
  'storage-failed': 503,
};

function statusOf(error: TraplineError): number {
  // A dotted code is a driver's or a northbound's: something behind this server failed.
  return error instanceof HttpError ? error.status : (STATUS_OF_CODE[error.code] ?? 502);
}

// RFC 8040 section 7.
const TAG_OF_STATUS: Readonly<Record<number, string>> = {
  400: 'invalid-value',
  401: 'access-denied',
  403: 'access-denied',
  404: 'invalid-value',
  405: 'operation-not-supported',
  406: 'invalid-value',
};

export function sendError(exchange: Exchange, error: TraplineError): Promise<void> {
  const { code, message } = error;
  const status = statusOf(error);
  const headers = error instanceof HttpError ? error.headers : {};
  if (!exchange.isRestconf) return exchange.sendJson(status, { error: { code, message } }, headers);
  const entry = {
    'error-type': 'protocol',
    'error-tag': TAG_OF_STATUS[status] ?? 'operation-failed',
    'error-message': message,
  };
  const body = { 'ietf-restconf:errors': { error: [entry] } };
  return exchange.sendJson(status, body, { ...headers, 'content-type': YANG_JSON });
}
