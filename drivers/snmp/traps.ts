import { crc32 } from 'node:zlib';
import type { DriverContext } from '../../src/model/driver.ts';
import { TraplineError } from '../../src/model/errors.ts';
import type { ConditionKey } from '../../src/model/observation.ts';
import type { ReceivedTrap } from '../../src/model/trap.ts';
import { keyOf } from '../../src/profiles/conditions.ts';
import type { Template } from '../../src/profiles/template.ts';
import { fromStored } from '../../src/snmp/varbind.ts';
import type { Reporter } from '../kit/reporter.ts';
import { bindingOf, type Setting } from './client.ts';
import type { Confirmer } from './confirmer.ts';
import { COLD_START, type SnmpNames, WARM_START } from './names.ts';
import { Numbering } from './numbering.ts';
import type { SequenceDefinition, SnmpProfile } from './profile-keys.ts';
import type { TrapRules } from './trap-rules.ts';
import { type Binding, fieldOf } from './values.ts';

/** With this many traps waiting for the disk, more are dropped unconfirmed. */
const MOST_UNCOMMITTED = 4096;
/** Alarms whose latest trap is remembered, so that a late one cannot undo it. */
const MOST_ORDERED = 4096;

/** Applies a source's traps, each numbered one once, and confirms them after their commit. */
export class TrapIntake {
  readonly numbering: Numbering;
  /** Counts the numbered traps that were new. */
  progress = 0;
  readonly #context: DriverContext;
  readonly #reporter: Reporter<SnmpProfile>;
  readonly #names: SnmpNames;
  readonly #rules: TrapRules;
  readonly #confirmer: Confirmer;
  readonly #latest = new Map<string, number>();
  #uncommitted = 0;

  constructor(
    context: DriverContext,
    reporter: Reporter<SnmpProfile>,
    names: SnmpNames,
    rules: TrapRules,
    confirmer: Confirmer,
  ) {
    this.#context = context;
    this.#reporter = reporter;
    this.#names = names;
    this.#rules = rules;
    this.#confirmer = confirmer;
    this.numbering = new Numbering(context.position('numbering'));
  }

  /** Undefined if the trap is another's. */
  take(trap: ReceivedTrap): Promise<void> | undefined {
    const { engine } = this.#reporter;
    const { accept = {}, sequence } = engine.profile;
    const bindings = trap.varbinds.map(fromStored).map(bindingOf);
    for (const [name, template] of Object.entries(accept)) {
      const wanted = this.#names.oidOf(name);
      const found = bindings.find(({ oid }) => oid === wanted || oid.startsWith(`${wanted}.`));
      const value = found && String(fieldOf(found, undefined, (oid) => oid));
      if (found && value !== (template.text(engine.scope) ?? value)) return undefined;
    }
    if (this.#uncommitted >= MOST_UNCOMMITTED) {
      this.#context.count('dropped');
      return Promise.reject(new TraplineError('limit', 'too many traps wait for the disk'));
    }
    this.#context.contact();
    this.#context.count('traps');
    const number = this.#setting(trap, sequence?.number);
    if (sequence && number) return this.#numbered(trap, bindings, sequence, number);

    const restarted = trap.trapOid === COLD_START || trap.trapOid === WARM_START;
    if (restarted) this.numbering.restarted();
    const confirmed = this.#setting(trap, sequence?.confirmed);
    const announced = this.#setting(trap, sequence?.announced);
    const sameEpoch = this.#setting(trap, sequence?.epoch)?.value === this.numbering.state?.epoch;
    if (confirmed && sameEpoch) this.numbering.confirmedThrough(confirmed.value);
    if (restarted || (announced && this.numbering.isBehind(announced.value)))
      this.#reporter.refresh();
    this.#rules.apply(trap.trapOid, bindings);
    return this.#commit(restarted);
  }

  async #numbered(
    trap: ReceivedTrap,
    bindings: readonly Binding[],
    sequence: SequenceDefinition,
    number: Setting,
  ): Promise<void> {
    const { engine } = this.#reporter;
    const epoch = this.#setting(trap, sequence.epoch);
    const confirmed = this.#setting(trap, sequence.confirmed);
    const lasting = trap.varbinds.filter(({ oid }) => oid !== confirmed?.oid);
    const placing = this.numbering.take({
      number: number.value,
      epoch: epoch?.value,
      confirmed: confirmed?.value,
      content: epoch ? 0 : crc32(JSON.stringify([trap.trapOid, lasting])),
    });
    if (placing === 'first') this.#latest.clear();
    const fresh = placing !== 'repeat' && placing !== 'former-epoch';
    if (fresh) {
      this.progress++;
      const place = this.numbering.placeOf(number.value);
      const admits = (key: ConditionKey): boolean => this.#isLatest(key, place);
      this.#rules.apply(trap.trapOid, bindings, admits);
      if (placing === 'gap') this.#context.count('gaps');
      if (placing !== 'next') this.#reporter.refresh();
    } else this.#context.count('repeats');
    await this.#commit(fresh);
    const { fields } = this.#names.message(trap.trapOid, bindings);
    const target = (template: Template | undefined): string | undefined =>
      this.#names.oidOf(template?.text(engine.scope.with(fields)));
    const [numberOid, epochOid] = [target(sequence.confirm), target(sequence.confirmEpoch)];
    if (!numberOid || placing === 'former-epoch') return;
    this.#confirmer.confirm(
      { ...number, oid: numberOid },
      epoch && epochOid ? { ...epoch, oid: epochOid } : undefined,
    );
  }

  #isLatest(condition: ConditionKey, place: number): boolean {
    const key = keyOf(condition);
    if ((this.#latest.get(key) ?? place) > place) return false;
    this.#latest.delete(key);
    this.#latest.set(key, place);
    if (this.#latest.size > MOST_ORDERED)
      this.#latest.delete(this.#latest.keys().next().value as string);
    return true;
  }

  async #commit(numberingChanged: boolean): Promise<void> {
    this.#uncommitted++;
    const stored = await this.#reporter.flush(
      numberingChanged ? { numbering: this.numbering.state } : undefined,
    );
    this.#uncommitted--;
    if (!stored) throw new TraplineError('unavailable', 'the source was stopped');
  }

  /** A numeric varbind with its type, which a confirmation must repeat. */
  #setting({ varbinds }: ReceivedTrap, name: string | undefined): Setting | undefined {
    const wanted = this.#names.oidOf(name);
    const found = varbinds.find(({ oid }) => oid === wanted || oid.startsWith(`${wanted}.`));
    const numeric =
      found?.type === 'integer' || found?.type === 'gauge32' || found?.type === 'counter32';
    return numeric ? (found as Setting) : undefined;
  }
}
