/** The text of Osmocom's control interface. */
import type { Engine } from '../../src/profiles/engine.ts';
import { UnreportedLinks } from './unreported-links.ts';

/** osmo-bsc numbers its stations with 16 bits. */
export const MOST_STATIONS = 65_535;

/** Gives the profile each variable's value. */
export class OsmocomDecoder {
  readonly #engine: Engine;
  /** From `number-of-bts`. */
  stations: number | undefined;
  readonly unreported = new UnreportedLinks();

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** Gives the request's id, and whether it succeeded, if this is an answer. */
  decode(text: string): { id: string; ok: boolean } | undefined {
    const [verb, id = '', variable = '', ...words] = text.trim().split(' ');
    if (verb === 'ERROR') return { id, ok: false };
    if (verb === 'GET') return undefined;
    if ((verb !== 'GET_REPLY' && verb !== 'TRAP') || variable === '') {
      this.#engine.reject('malformed', text);
      return undefined;
    }
    const value = words.join(' ');
    if (variable === 'number-of-bts' && /^\d+$/.test(value)) {
      this.stations = Math.min(Number(value), MOST_STATIONS);
    } else {
      const parts = Object.fromEntries(value.split(',', 32).map((part, at) => [at + 1, part]));
      const link = this.unreported.take(variable, value);
      const fields = { ...parts, verb, variable, value, link };
      this.#engine.handle({ text, name: variable, fields });
    }
    return verb === 'TRAP' ? undefined : { id, ok: true };
  }
}
