export const COMPLETIONS = ['yes', 'no', 'maybe'] as const;
export type Completion = (typeof COMPLETIONS)[number];

/** One of CORBA's standard exceptions. Only its kind goes on the wire; the detail is for the log. */
export class SystemException extends Error {
  /** Such as `MARSHAL`. */
  readonly kind: string;
  readonly completed: Completion;

  constructor(kind: string, detail: string, completed: Completion = 'no') {
    super(`${detail} (${kind})`);
    this.kind = kind;
    this.completed = completed;
  }
}

export function marshalError(detail: string): SystemException {
  return new SystemException('MARSHAL', detail);
}

/** An exception that an interface declares. */
export class UserException extends Error {
  readonly repositoryId: string;
  readonly members: Record<string, unknown>;

  constructor(repositoryId: string, members: Record<string, unknown> = {}) {
    const texts = Object.values(members).filter((member) => typeof member === 'string');
    super([/(\w+):[^:]*$/.exec(repositoryId)?.[1] ?? repositoryId, ...texts].join(': '));
    this.repositoryId = repositoryId;
    this.members = members;
  }
}
