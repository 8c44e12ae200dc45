// Checks and answers that both IRPs share.
import { messageOf, TraplineError } from '../../model/errors.ts';
import type { Origin } from './events.ts';
import { EventFilter } from './filter.ts';
import { type Failure, InvalidParameter, type MethodList } from './idl/generic.ts';
import type { UserException } from './orb/exceptions.ts';
import type { Operations } from './orb/module.ts';
import type { ValueOf } from './orb/types.ts';

export type Methods = ValueOf<typeof MethodList>;

export function invalid(parameter: string, problem: string): UserException {
  return InvalidParameter.create({ parameter: `${parameter}: ${problem}` });
}

export function filterOf(text: string, origin: Origin): EventFilter {
  try {
    return new EventFilter(text, origin);
  } catch (error) {
    throw error instanceof TraplineError ? invalid('filter', messageOf(error)) : error;
  }
}

export function checkVersion(version: string, supported: string): void {
  if (version !== supported) throw invalid('version', `only "${supported}" is supported`);
}

export function methodsOf(operations: Operations, unsupported: readonly string[] = []): Methods {
  return Object.entries(operations)
    .filter(([name]) => !unsupported.includes(name))
    .map(([name, operation]) => ({
      name,
      parameters: Object.keys({ ...operation.in, ...operation.out }).filter(
        (parameter) => parameter !== 'result',
      ),
    }));
}

/** Turns a refusal by the gateway, such as a failing disk, into the operation's own exception. */
export function failingAs<T>(failure: Failure, work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => {
    throw error instanceof TraplineError ? failure.create({ reason: error.message }) : error;
  });
}
