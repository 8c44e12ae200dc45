import { messageOf } from '../../../../model/errors.ts';
import { type AgentxPdu, type Response, response } from '../../../../snmp/agentx/pdu.ts';
import type { Varbind } from '../../../../snmp/varbind.ts';
import type { SparingLog } from '../../agent/throttle.ts';
import { type Eventually, newRequest } from '../../tree/region.ts';
import { asSnmpError } from '../../tree/set.ts';
import { Read } from './reads.ts';
import { MASTER, type SetContext, SetTransaction } from './sets.ts';

/** A master runs one SET at a time. If it leaves more than this many unfinished, the oldest goes. */
const MOST_SETS = 64;

/** Carries out what the master asks in one session. */
export class Commands {
  readonly #context: SetContext;
  readonly #log: SparingLog;
  readonly #sets = new Map<number, SetTransaction>();

  constructor(context: SetContext, log: SparingLog) {
    this.#context = context;
    this.#log = log;
  }

  /** The Response, if the PDU has one. It neither throws nor rejects. */
  answer({
    header: { transactionId: id },
    context,
    body,
  }: AgentxPdu): Eventually<Response> | undefined {
    if (context !== '') return response('unsupportedContext');
    switch (body.type) {
      case 'get':
      case 'getNext':
      case 'getBulk':
        try {
          const { tree, view } = this.#context;
          const found = new Read(tree, view, body, newRequest(MASTER)).run();
          return found instanceof Promise ? this.#outcome(found) : response('noError', 0, found);
        } catch (error) {
          return this.#failure(error);
        }
      case 'testSet': {
        void this.#take(id)?.cleanUp(false);
        const [oldest = id] = this.#sets.keys();
        if (this.#sets.size >= MOST_SETS) void this.#take(oldest)?.cleanUp(false);
        const transaction = new SetTransaction(this.#context, body.varbinds);
        this.#sets.set(id, transaction);
        return this.#outcome(transaction.tested);
      }
      case 'commitSet':
        return this.#outcome(this.#sets.get(id)?.commit());
      case 'undoSet':
        // It is kept until then, for a master that repeats the PDU.
        return this.#outcome(
          this.#sets
            .get(id)
            ?.undo()
            .finally(() => this.#take(id)),
        );
      case 'cleanupSet':
        void this.#take(id)?.cleanUp(true);
        return undefined;
      case 'ping':
        return response();
      default:
        return response('processingError');
    }
  }

  stop(): void {
    for (const id of this.#sets.keys()) void this.#take(id)?.cleanUp(false);
  }

  #take(id: number): SetTransaction | undefined {
    const transaction = this.#sets.get(id);
    this.#sets.delete(id);
    return transaction;
  }

  #outcome(phase: Promise<void> | Promise<Varbind[]> | undefined): Eventually<Response> {
    if (!phase) return response('processingError');
    return phase.then(
      (found) => response('noError', 0, found ?? []),
      (error: unknown) => this.#failure(error),
    );
  }

  #failure(error: unknown): Response {
    const { status, position, cause } = asSnmpError(error, 0, 'genErr');
    if (cause !== undefined) this.#log.warn(status, `a request failed: ${messageOf(cause)}`);
    return response(status, position);
  }
}
