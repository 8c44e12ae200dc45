// Checks and answers that the servants share.

import type { Actor } from '../../model/alarm.ts';
import { messageOf, TraplineError } from '../../model/errors.ts';
import type { CorbaSettings } from './config.ts';
import type { Origin } from './events.ts';
import { EventFilter } from './filter.ts';
import { type Failure, InvalidParameter, type MethodList } from './idl/generic.ts';
import type { Caller } from './orb/adapter.ts';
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

/** Who a caller is taken for where an operation has no user. */
export const managerAt = ({ address }: Caller): Actor => ({
  user: 'manager',
  system: `corba ${address}`,
});

// Managers tell the IRPs of an outline apart by a word in the first version, and some use that as a category.
export const alarmVersions = ({ version }: Origin): string[] => [`Alarm IRP ${version}`, version];
export const notificationVersions = ({ notificationVersion: version }: CorbaSettings): string[] => [
  `Notification IRP ${version}`,
  version,
];

export function checkVersion(version: string, supported: readonly string[]): void {
  if (!supported.includes(version))
    throw invalid('version', `only "${supported.at(-1)}" is supported`);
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
