import { codeOf } from '../../../model/errors.ts';
import type { Storage } from '../../../model/storage.ts';
import type { ErrorName } from '../../../snmp/pdu.ts';
import type { Varbind } from '../../../snmp/varbind.ts';
import {
  type Assignment,
  type Eventually,
  type PreparedSet,
  type Region,
  type Request,
  SnmpError,
} from './region.ts';
import type { ObjectTree } from './tree.ts';
import { View } from './view.ts';

/** What the gateway's own refusals mean to a manager. */
const STATUS_OF_CODE: Record<string, ErrorName> = {
  forbidden: 'notWritable',
  'not-found': 'noCreation',
  invalid: 'inconsistentValue',
  conflict: 'inconsistentValue',
  limit: 'resourceUnavailable',
  unavailable: 'resourceUnavailable',
};

/** An error of any kind as an SnmpError with a position. An unexpected one is its `cause`. */
export function asSnmpError(error: unknown, position: number, otherwise: ErrorName): SnmpError {
  if (error instanceof SnmpError) {
    return error.position > 0 || position === 0 ? error : new SnmpError(error.status, position);
  }
  const status = STATUS_OF_CODE[codeOf(error) ?? ''];
  if (status) return new SnmpError(status, position);
  return Object.assign(new SnmpError(otherwise, position), { cause: error });
}

interface Share {
  region: Region;
  assignments: Assignment[];
  /** Of its first varbind. */
  position: number;
  prepared?: PreparedSet;
}

/** One SET, all or nothing (RFC 3416 section 4.2.5). Its methods throw SnmpError. */
export class SetOperation {
  readonly #shares: Share[] = [];
  readonly #applied: Share[] = [];

  /** Changes nothing. Whatever its outcome, end with `cleanUp`. */
  async test(
    tree: ObjectTree,
    varbinds: readonly Varbind[],
    request: Request,
    view: View = View.everything,
  ): Promise<void> {
    let failure = this.#divide(tree, varbinds, view);
    for (const share of this.#shares) {
      if (failure && failure.position < share.position) break;
      try {
        const prepared = share.region.prepare(share.assignments, request);
        share.prepared = prepared instanceof Promise ? await prepared : prepared;
      } catch (error) {
        const refusal = asSnmpError(error, share.position, 'genErr');
        if (!failure || refusal.position < failure.position) failure = refusal;
      }
    }
    if (failure) throw failure;
  }

  /** Whether committing it waits for equipment or a subagent. */
  get reachesOut(): boolean {
    return this.#shares.some(({ prepared }) => prepared?.apply);
  }

  /** The varbinds that `change` writes to the journal, and `undo` does not take back. */
  stored(): Varbind[] {
    return this.#shares
      .filter(({ prepared }) => prepared?.store)
      .flatMap(({ assignments }) => assignments.map(({ varbind }) => varbind));
  }

  async commit(storage: Storage): Promise<void> {
    await this.change(storage);
    await this.finish();
  }

  /** The first half of `commit`: all that can fail. */
  async change(storage: Storage): Promise<void> {
    let position = 1;
    try {
      for (const share of this.#shares) {
        if (!share.prepared?.apply) continue;
        position = share.position;
        this.#applied.push(share);
        await share.prepared.apply();
      }
      const storing = this.#shares.filter(({ prepared }) => prepared?.store);
      if (storing.length > 0) {
        position = storing[0]?.position ?? 1;
        await storage.attempt((tx) => {
          for (const share of storing) share.prepared?.store?.(tx);
        });
      }
    } catch (error) {
      const own = error instanceof SnmpError ? error : undefined;
      const failure = (await this.undo())
        ? new SnmpError('commitFailed', own?.position || position)
        : new SnmpError('undoFailed');
      throw Object.assign(failure, { cause: own ? own.cause : error });
    }
  }

  /** The second half of `commit`, which cannot be taken back. */
  async finish(): Promise<void> {
    const finishing: Eventually<void>[] = this.#shares.map(({ prepared }) => prepared?.finish?.());
    await (finishing.length === 1 ? finishing[0] : Promise.all(finishing));
  }

  /** Takes back what was applied outside the journal, and says whether all of it went back. */
  async undo(): Promise<boolean> {
    let undone = true;
    for (const { prepared } of this.#applied.splice(0).reverse()) {
      await prepared?.undo?.().catch(() => {
        undone = false;
      });
    }
    return undone;
  }

  cleanUp(): void {
    for (const { prepared } of this.#shares.splice(0)) prepared?.cleanUp?.();
  }

  /** Gives each varbind to its region, up to the first that has none. */
  #divide(tree: ObjectTree, varbinds: readonly Varbind[], view: View): SnmpError | undefined {
    let position = 0;
    for (const varbind of varbinds) {
      position++;
      const region = tree.regionAt(varbind.oid, view);
      if (!region)
        return new SnmpError(view.has(varbind.oid) ? 'notWritable' : 'noAccess', position);
      const owner = region.owner ?? region;
      const share = this.#shares.find((each) => (each.region.owner ?? each.region) === owner);
      if (share) share.assignments.push({ varbind, position });
      else this.#shares.push({ region, position, assignments: [{ varbind, position }] });
    }
    return undefined;
  }
}
