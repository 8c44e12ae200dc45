import type { Storage } from '../../../../model/storage.ts';
import { isException, type Varbind } from '../../../../snmp/varbind.ts';
import { newRequest, type Principal, SnmpError } from '../../tree/region.ts';
import { SetOperation } from '../../tree/set.ts';
import type { ObjectTree } from '../../tree/tree.ts';
import type { View } from '../../tree/view.ts';

/** The master has checked who is asking, and AgentX does not say. */
export const MASTER: Principal = { address: 'agentx' };

export interface SetContext {
  tree: ObjectTree;
  view: View;
  storage: Storage;
}

/**
 * One SET in the phases of RFC 2741 section 7.2.4, which run in the order of their calls and
 * reject with SnmpError. What can fail is done at the commit. A confirmation can neither fail nor
 * be taken back, so it waits for the clean-up, which a master sends only if all went well.
 */
export class SetTransaction {
  readonly #context: SetContext;
  readonly #operation = new SetOperation();
  readonly tested: Promise<void>;
  #committed: Promise<void> | undefined;
  #undone: Promise<void> | undefined;
  #isChanged = false;
  /** What the stored objects read before the commit. */
  #before: Varbind[] = [];

  constructor(context: SetContext, varbinds: readonly Varbind[]) {
    this.#context = context;
    this.tested = this.#operation.test(context.tree, varbinds, newRequest(MASTER), context.view);
  }

  /** snmpd repeats a PDU whose answer is slow, and equipment must not be written twice. */
  commit(): Promise<void> {
    this.#committed ??= this.#commit();
    return this.#committed;
  }

  undo(): Promise<void> {
    this.#undone ??= this.#undo();
    return this.#undone;
  }

  /** `succeeded` is false if the master never said how the SET ended. It never rejects. */
  async cleanUp(succeeded: boolean): Promise<void> {
    if (this.#undone) return;
    try {
      // Without a wait, so that a Get which follows in the same read sees the confirmation.
      if (!this.#isChanged) await (this.#committed ?? this.tested);
      if (succeeded && this.#isChanged) await this.#operation.finish();
    } catch {
      // The phase that failed has told the master. An unstored confirmation is asked for again.
    } finally {
      this.#operation.cleanUp();
    }
  }

  async #undo(): Promise<void> {
    const committed = this.#committed ?? this.tested;
    const failure = await committed.then(
      () => undefined,
      (error: SnmpError) => error,
    );
    try {
      // A commit that fails has taken back what it could.
      if (failure?.status === 'undoFailed') throw failure;
      if (failure || !this.#committed) return;
      const outcomes = [await this.#operation.undo(), await this.#restore()];
      if (outcomes.includes(false)) throw new SnmpError('undoFailed');
    } finally {
      this.#operation.cleanUp();
    }
  }

  async #commit(): Promise<void> {
    const { tree, view, storage } = this.#context;
    try {
      await this.tested;
      const request = newRequest(MASTER);
      const stored = this.#operation.stored();
      this.#before = await Promise.all(stored.map(({ oid }) => tree.get(oid, request, view)));
    } catch {
      throw new SnmpError('commitFailed');
    }
    await this.#operation.change(storage);
    this.#isChanged = true;
  }

  /** The journal takes nothing back, so the earlier values are set again. */
  async #restore(): Promise<boolean> {
    const { tree, view, storage } = this.#context;
    if (this.#before.some(isException)) return false;
    const operation = new SetOperation();
    try {
      await operation.test(tree, this.#before, newRequest(MASTER), view);
      await operation.commit(storage);
      return true;
    } catch {
      return false;
    } finally {
      operation.cleanUp();
    }
  }
}
