import { TraplineError } from '../../../src/model/errors.ts';

/** Nothing can be read: the service is out of reach, is not trusted, or refuses the login. */
export class ServiceFailure extends TraplineError {
  constructor(
    kind: 'unreachable' | 'refused' | 'login' | 'protocol',
    message: string,
    cause?: unknown,
  ) {
    super(`redfish.${kind}`, message, { cause });
  }
}

/** One resource cannot be read, which says nothing of the others. */
export class ResourceFailure extends TraplineError {
  /** The HTTP status, if that was the trouble. */
  readonly status: number | undefined;
  /** Asking again would cost the whole timeout, or megabytes. */
  readonly costly: boolean;

  constructor(
    message: string,
    { status, costly = false }: { status?: number; costly?: boolean } = {},
  ) {
    super('redfish.resource', message);
    this.status = status;
    this.costly = costly;
  }

  /** The resource is not there, or not for this account or licence. */
  get lasting(): boolean {
    return [403, 404, 405, 410, 501].includes(this.status ?? 0);
  }
}

/** Gives a resource's failure as a value, and lets any other pass. */
export function asResourceFailure(error: unknown): ResourceFailure {
  if (error instanceof ResourceFailure) return error;
  throw error;
}
