import type { Positions } from '../../../src/model/driver.ts';
import type { Condition, ConditionKey, Observation } from '../../../src/model/observation.ts';
import { keyOf } from '../../kit/conditions.ts';
import type { ServerPolicy } from '../../kit/server/policy.ts';
import { conditionOf, type Fault } from '../../kit/server/policy.ts';
import type { Sensor } from '../sdr/catalogue.ts';
import { resourceOf } from '../sensors/judge.ts';
import type { ModuleErrors } from './ecc.ts';

export const UNCORRECTABLE = 'uncorrectable-ecc';

/** What the journal holds about one server. */
export interface Committed {
  active: readonly Condition[];
  /** The sensors whose parts were last seen present. */
  present?: readonly string[] | undefined;
  /** By the module's name. */
  ecc?: Readonly<Record<string, ModuleErrors>> | undefined;
}

/**
 * One server's alarms as they will be once `observations` are committed. They are worked out
 * anew from the journal for each change, so the driver has no state of its own that a restart, an
 * operator's clear or a failed commit could put out of step.
 */
export class PendingChanges {
  readonly source: string;
  readonly policy: ServerPolicy;
  readonly observations: Observation[] = [];
  readonly #active: Map<string, Condition>;
  readonly #present: Set<string>;
  readonly #ecc: Map<string, ModuleErrors>;
  readonly #moved = { present: false, ecc: false };

  constructor(source: string, policy: ServerPolicy, { active, present, ecc }: Committed) {
    this.source = source;
    this.policy = policy;
    this.#active = new Map(active.map((condition) => [keyOf(condition), condition]));
    this.#present = new Set(present);
    this.#ecc = new Map(Object.entries(ecc ?? {}));
  }

  /** Those that changed. */
  get positions(): Positions {
    return {
      ...(this.#moved.present && { present: [...this.#present] }),
      ...(this.#moved.ecc && { ecc: Object.fromEntries(this.#ecc) }),
    };
  }

  get changed(): boolean {
    return this.observations.length > 0 || this.#moved.present || this.#moved.ecc;
  }

  /** Changes whenever an alarm, the parts that are present or a count of errors does. */
  get standing(): string {
    let text = `${this.#present.size} ${JSON.stringify([...this.#ecc])}`;
    for (const [key, { severity, specificProblem }] of this.#active)
      text += `\n${key} ${severity} ${specificProblem}`;
    return text;
  }

  get active(): Condition[] {
    return [...this.#active.values()];
  }

  find(key: ConditionKey): Condition | undefined {
    return this.#active.get(keyOf(key));
  }

  add(observation: Observation): void {
    if (observation.kind === 'raise') this.#active.set(keyOf(observation), observation);
    if (observation.kind === 'clear') this.#active.delete(keyOf(observation));
    this.observations.push(observation);
  }

  /** The alarm for a sensor's fault. */
  condition({ name, subsystem, id }: Sensor, fault: Fault, text: string): Condition {
    const resource = resourceOf(this.source, name);
    return conditionOf({ resource, subsystem, sensor: id }, fault, text);
  }

  wasPresent(sensor: Sensor): boolean {
    return this.#present.has(presenceKey(sensor));
  }

  notePresence(sensor: Sensor, present: boolean): void {
    if (this.wasPresent(sensor) === present) return;
    if (present) this.#present.add(presenceKey(sensor));
    else this.#present.delete(presenceKey(sensor));
    this.#moved.present = true;
  }

  /** Forgets the parts of sensors that no longer exist. */
  keepPresenceOf(sensors: readonly Sensor[]): void {
    const kept = new Set(sensors.map(presenceKey));
    for (const key of this.#present) {
      if (!kept.has(key)) this.#moved.present = this.#present.delete(key);
    }
  }

  get modules(): ReadonlyMap<string, ModuleErrors> {
    return this.#ecc;
  }

  noteErrors(module: string, errors: ModuleErrors | undefined): void {
    if (errors) this.#ecc.set(module, errors);
    else this.#ecc.delete(module);
    this.#moved.ecc = true;
  }
}

/** With the label, since new firmware may give the number to another sensor. */
function presenceKey({ id, label }: Sensor): string {
  return `${id} ${label}`;
}
