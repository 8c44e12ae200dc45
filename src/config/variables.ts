import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '../model/errors.ts';
import { decodeText } from './decode.ts';

/** A variable that has no value. */
export class UnsetVariable extends Error {}

const VARIABLE = /(\$?)\$\{([A-Za-z_]\w*)\}/g;
const LARGEST_FILE = 1_000_000;

/** Reads `NAME=VALUE` lines as systemd's EnvironmentFile does, so that both see the same values. */
function parseEnvironment(text: string): Map<string, string> {
  const lines = text.matchAll(/^[ \t]*(?:export[ \t]+)?([A-Za-z_]\w*)[ \t]*=(.*)$/gm);
  const unquoted = (value: string): string =>
    /^'(.*)'$/.exec(value)?.[1] ??
    /^"(.*)"$/.exec(value)?.[1]?.replace(/\\(["\\`$])/g, '$1') ??
    value.replace(/\\(.)/g, '$1');
  return new Map(Array.from(lines, ([, name = '', value = '']) => [name, unquoted(value.trim())]));
}

/** The process's environment, and behind it the file `environment` beside a configuration. */
export class Variables {
  readonly #file: string;
  #ofFile: Map<string, string> | undefined;
  #trouble: string | undefined;

  constructor(dir: string) {
    this.#file = join(dir, 'environment');
  }

  /**
   * Fills in each `${VARIABLE}`; `$${VARIABLE}` stands for that text itself. An unset name in small
   * letters, in the middle of a text, stays: it is likelier a part of a password or of another
   * program's template than a variable.
   */
  expand(typed: string): string {
    return typed.replace(VARIABLE, (written, dollar: string, name: string) => {
      if (dollar) return written.slice(1);
      const set = Object.hasOwn(process.env, name) ? process.env[name] : this.#read().get(name);
      if (set !== undefined) return set;
      if (written !== typed && /[a-z]/.test(name)) return written;
      const remedy = this.#trouble ?? `or add a line ${name}=... to ${this.#file}`;
      throw new UnsetVariable(`the environment variable ${name} is not set; set it, ${remedy}`);
    });
  }

  #read(): Map<string, string> {
    try {
      if (!this.#ofFile && statSync(this.#file).size > LARGEST_FILE) {
        this.#trouble = `or make ${this.#file} smaller than 1 MB`;
      } else this.#ofFile ??= parseEnvironment(decodeText(readFileSync(this.#file)));
    } catch (error) {
      if (codeOf(error) === 'EACCES') this.#trouble = `or run as a user who may read ${this.#file}`;
    }
    this.#ofFile ??= new Map();
    return this.#ofFile;
  }
}
