/** Counts each memory module's corrected errors from the logs, as the IPMI source does from the SEL. */
import type { DriverContext, Positions } from '../../../src/model/driver.ts';
import type { Part } from '../../../src/model/equipment.ts';
import type { Raise } from '../../../src/model/observation.ts';
import { PART_KINDS } from '../../kit/server/kinds.ts';
import { detailsOf, MEMORY_ECC, type ServerPolicy } from '../../kit/server/policy.ts';
import type { Thing } from '../health/merge.ts';
import { resourceOf } from '../health/views.ts';
import type { LogService } from '../tree/links.ts';
import { CORRECTED_ERROR, MODULE_NAMES } from '../vendors.ts';
import type { WordedEntry } from './events.ts';

/** By module, then by log. Dell and Lenovo write one error to two logs, so the fullest log counts. */
type Counts = Record<string, Record<string, number>>;

const POSITION = 'ecc';
/** Errors of further modules are still events, but are not counted. */
const MOST_MODULES = 512;
const UNNAMED = 'Memory';

const totalOf = (byLog: Counts[string] = {}): number => Math.max(0, ...Object.values(byLog));

export const isCorrectedError = ({ message, messageId = '', code }: WordedEntry): boolean =>
  code !== 'Deassert' &&
  (CORRECTED_ERROR.test(message) || CORRECTED_ERROR.test(messageId)) &&
  !/logging|de-?assert|recovered/i.test(message);

/** A log says `Processor 1, DIMM 8` where the inventory says `PROC 1 DIMM 8`. */
const keyOf = (name: string): string =>
  name
    .toLowerCase()
    .replace(/proc(essor)?|cpu/g, 'p')
    .replace(/dimm|socket|[^a-z\d]/g, '');

/** The name of the module, and whether the inventory has it. */
function moduleOf(
  { origin = '', message }: WordedEntry,
  things: readonly Thing[],
): [string, boolean] {
  const modules = things.filter(({ role }) => role === 'memory');
  const named = MODULE_NAMES.map((pattern) => pattern.exec(message)?.[0]).find(Boolean);
  const module =
    modules.find(({ ids }) => ids.includes(origin)) ??
    modules.find(({ name }) => named && keyOf(name) === keyOf(named));
  return [module?.name ?? named?.slice(0, 64) ?? UNNAMED, module !== undefined];
}

export class MemoryErrors {
  readonly #context: DriverContext;
  readonly #policy: ServerPolicy;

  constructor(context: DriverContext, policy: ServerPolicy) {
    this.#context = context;
    this.#policy = policy;
  }

  /** The raises that new entries call for, and the counts to commit with them. */
  count(
    log: LogService,
    errors: readonly WordedEntry[],
    things: readonly Thing[],
  ): { raises: Raise[]; positions: Positions } {
    const counts = this.#counts();
    const raises: Raise[] = [];
    for (const entry of errors) {
      const [module, known] = moduleOf(entry, things);
      // Another log may word the same error differently.
      if (!known && !log.main) continue;
      if (!counts.has(module) && counts.size >= MOST_MODULES) continue;
      const byLog = counts.get(module) ?? {};
      const after = { ...byLog, [log.uri]: (byLog[log.uri] ?? 0) + 1 };
      counts.set(module, after);
      const severity = this.#policy.eccSeverity(totalOf(after));
      if (!severity || severity === this.#policy.eccSeverity(totalOf(byLog))) continue;
      raises.push({
        kind: 'raise',
        resource: resourceOf(this.#context.name, module),
        type: MEMORY_ECC,
        severity,
        text: `${module}: ${totalOf(after)} correctable ECC memory errors`,
        specificProblem: PART_KINDS.memory?.states?.['correctable-ecc'],
        subsystem: 'memory',
        operatorClears: true,
        ...detailsOf(MEMORY_ECC),
      });
    }
    return { raises, positions: { [POSITION]: Object.fromEntries(counts) } };
  }

  /** The parts, each module with its count. */
  shownOn(parts: readonly Part[]): Part[] {
    const counts = this.#counts();
    return parts.map((part) =>
      part.class === 'memory' && part.present
        ? { ...part, correctableErrors: totalOf(counts.get(part.name)) }
        : part,
    );
  }

  /** A count that has an alarm's worth and no alarm was cleared by an operator, and starts again. */
  #counts(): Map<string, Counts[string]> {
    const kept = Object.entries((this.#context.position(POSITION) ?? {}) as Counts);
    const isHeld = (module: string): boolean =>
      this.#context
        .activeAlarms()
        .some(
          ({ type, resource }) =>
            type === MEMORY_ECC && resource === resourceOf(this.#context.name, module),
        );
    return new Map(
      kept.filter(([module, byLog]) => !this.#policy.eccSeverity(totalOf(byLog)) || isHeld(module)),
    );
  }
}
