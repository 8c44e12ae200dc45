import type { OutgoingHttpHeaders } from 'node:http';
import { type ErrorCode, TraplineError } from '../model/errors.ts';

/** A refusal that HTTP has its own status for. */
export class HttpError extends TraplineError {
  readonly status: number;
  readonly headers: OutgoingHttpHeaders;

  constructor(status: number, code: ErrorCode, message: string, headers: OutgoingHttpHeaders = {}) {
    super(code, message);
    this.status = status;
    this.headers = headers;
  }
}
