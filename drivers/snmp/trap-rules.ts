import { LONGEST_TEXT } from '../../src/profiles/actions.ts';
import type { Engine } from '../../src/profiles/engine.ts';
import type { Message } from '../../src/profiles/rule.ts';
import { type Scope, scalarText, Template } from '../../src/profiles/template.ts';
import type { SnmpMessage, SnmpNames } from './names.ts';
import type { Poller } from './poller.ts';
import type { SnmpProfile } from './profile-keys.ts';
import type { Binding } from './values.ts';

/** Traps with no rule: this many become events at once, and then one each second. */
const BURST = 60;
const PACE = 1000;

/** Applies a profile's rules to traps. One that no rule fits becomes an event. */
export class TrapRules {
  readonly #engine: Engine<SnmpProfile>;
  readonly #names: SnmpNames;
  readonly #poller: Poller;
  /** When the bucket of events will be full again. */
  #fullAt = -Infinity;
  #heldBack = 0;
  /** Called when the first of a flood is held back. `settle` should follow. */
  onFlood: (() => void) | undefined;

  constructor(engine: Engine<SnmpProfile>, names: SnmpNames, poller: Poller) {
    this.#engine = engine;
    this.#names = names;
    this.#poller = poller;
  }

  apply(received: string, bindings: readonly Binding[], admits?: Message['admits']): void {
    const engine = this.#engine;
    const trapOid = this.#names.declared(received);
    const read = (all: readonly (Binding | undefined)[]): SnmpMessage => {
      const message = this.#names.message(trapOid, all);
      message.fields.trap ??= this.#names.nameOf(trapOid);
      return { ...message, admits, sparse: engine.profile.optional };
    };
    const plain = read(bindings);
    let fitted = false;
    for (const rule of this.#names.rulesFor(trapOid)) {
      const { with: joins, sets } = rule.definition;
      const outer = engine.scope.with(plain.fields);
      const joined = joins?.map((each) => this.#poller.known(this.#names.oidOf(each.text(outer))));
      const message = joined ? read([...bindings, ...joined]) : plain;
      const scope = rule.fit(message, engine.scope.with(message.fields));
      if (!scope) continue;
      if (sets && !this.#poller.report(this.#valuesOf(sets, scope, bindings), message)) continue;
      engine.offer(message, [rule]);
      fitted = true;
      if (!rule.definition.continue) break;
    }
    if (!fitted) this.#passOn(plain);
  }

  /** Tells how many traps were held back. */
  settle(): void {
    if (this.#heldBack === 0) return;
    const text = `${this.#heldBack} more trap(s) with no rule came too fast to pass on; "trapline status" shows the latest`;
    this.#heldBack = 0;
    this.#event('trap-flood', text, 'warning');
  }

  #valuesOf(
    sets: Readonly<Record<string, Template>>,
    scope: Scope,
    bindings: readonly Binding[],
  ): readonly Binding[] {
    if (Object.keys(sets).length === 0) return bindings;
    return Object.entries(sets).flatMap(([object, template]) => {
      const oid = this.#names.oidOf(new Template(object).text(scope));
      const given = template.value(scope);
      const value = typeof given === 'number' ? given : scalarText(given);
      return oid && value !== undefined ? [{ oid, value }] : [];
    });
  }

  #passOn({ text, fields }: SnmpMessage): void {
    const name = String(fields.trap);
    const restart = name === 'coldStart' || name === 'warmStart';
    if (!restart) this.#engine.count('unmatched', text);
    if (!this.#takeTurn()) {
      if (this.#heldBack++ === 0) this.onFlood?.();
      return;
    }
    this.#event(name, text, restart ? 'warning' : 'indeterminate');
    // Whatever it meant, the device's own alarm table or states will show it.
    if (this.#engine.profile.optional) this.#engine.sink.refresh();
  }

  #takeTurn(): boolean {
    const now = this.#engine.clock.monotonic();
    if (this.#fullAt - now > (BURST - 1) * PACE) return false;
    this.#fullAt = Math.max(this.#fullAt, now) + PACE;
    return true;
  }

  #event(type: string, text: string, severity: 'warning' | 'indeterminate'): void {
    const resource = String(this.#engine.scope.field(['source']));
    this.#engine.sink.observation(
      { kind: 'event', resource, type, severity, text: text.slice(0, LONGEST_TEXT) },
      true,
    );
  }
}
