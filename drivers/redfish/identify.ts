import { TraplineError } from '../../src/model/errors.ts';
import type { Connection } from './service/connection.ts';
import { ResourceFailure } from './service/failures.ts';
import { listOf, textOf } from './service/json.ts';
import { succeeded } from './service/transport.ts';
import type { Tree } from './tree/tree.ts';

export const describeIdentify = (seconds: number | 'on'): string =>
  `Turn the identify light ${seconds === 0 ? 'off' : seconds === 'on' ? 'on' : `on for ${seconds} s`}`;

/** A server's identify light. Redfish has no timer for it, so whoever switches it on switches it off. */
export class IdentifyLight {
  readonly #connection: Connection;
  readonly #name: string;
  /** The standard has the light on a system and on a chassis, and a BMC may take only one of them. */
  readonly #places: { uri: string; field: string }[];

  constructor(connection: Connection, tree: Tree, name: string) {
    this.#connection = connection;
    this.#name = name;
    const lit = tree.items.filter(({ light, container }) => light && !container);
    const chassis = lit.filter(({ role }) => role === 'chassis');
    const places = [
      lit.find(({ role }) => role === 'system'),
      chassis.find(({ systems }) => systems?.length) ?? chassis[0],
    ];
    this.#places = places.flatMap((item) =>
      item?.light ? { uri: tree.nodes.get(item.id)?.href ?? item.id, field: item.light } : [],
    );
    if (this.#places.length === 0)
      throw new TraplineError('not-found', `${name}: its BMC shows no identify light`);
  }

  /** Says whether it was on before. */
  async set(on: boolean): Promise<boolean> {
    let refusal = '';
    for (const { uri, field } of this.#places) {
      try {
        const outcome = await this.#setAt(uri, field, on);
        if (typeof outcome === 'boolean') return outcome;
        refusal ||= outcome;
      } catch (error) {
        if (!(error instanceof TraplineError)) throw error;
        const where = error instanceof ResourceFailure ? `${uri}: ` : '';
        throw new TraplineError('unavailable', `${this.#name}: ${where}${error.message}`);
      }
    }
    throw new TraplineError('conflict', `${this.#name}: ${refusal}`);
  }

  /** Whether it was on, or why it was not switched. */
  async #setAt(path: string, field: string, on: boolean): Promise<boolean | string> {
    const connection = this.#connection;
    const answer = await connection.send({ path });
    const before = connection.transport.resourceOf(answer);
    const allowed = listOf(before[`${field}@Redfish.AllowableValues`]);
    const words = (on ? ['Blinking', 'Lit'] : ['Off', 'Lit']).filter(
      (word) => allowed.length === 0 || allowed.includes(word),
    );
    const etag = answer.headers.etag ?? textOf(before['@odata.etag']);
    let refusal = `the BMC cannot switch its identify light ${on ? 'on' : 'off'}`;
    for (const value of field === 'IndicatorLED' ? words : [on]) {
      const patch = (tag: string | undefined): ReturnType<Connection['send']> =>
        connection.send(
          { method: 'PATCH', path, headers: tag ? { 'If-Match': tag } : {} },
          { [field]: value },
        );
      let result = await patch(etag);
      // The tag of a system changes with its readings, and some firmware refuses its own weak tags.
      if (result.status === 412 || result.status === 428) result = await patch('*');
      if (succeeded(result)) {
        const after = (await connection.get(path))[field];
        // A Dell's light is Lit when it is not identifying, and Blinking when it is.
        const done =
          after === value ||
          (value === 'Off'
            ? after === 'Lit' && before[field] !== 'Off'
            : on && ['Lit', 'Blinking'].includes(String(after)) && after !== before[field]);
        if (done) return before[field] === true || before[field] === 'Blinking';
        return `the BMC accepted the change, but its identify light is ${textOf(String(after))}`;
      }
      refusal = `the BMC answered ${connection.transport.explain(result)}; check that the account may configure the server`;
      if (result.status !== 400) break;
    }
    return refusal;
  }
}
