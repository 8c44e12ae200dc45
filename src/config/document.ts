import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type * as z from 'zod';
import { codeOf, TraplineError } from '../model/errors.ts';
import { printable } from '../model/text.ts';
import { decodeText } from './decode.ts';
import { formatPath, type Path, type Problem, validate } from './issues.ts';
import { withSurroundings } from './values.ts';
import { Variables } from './variables.ts';
import { parseYaml, type YamlTree } from './yaml.ts';

const LARGEST_FILE = 4 * 1024 * 1024;
const MOST_PROBLEMS_SHOWN = 20;

const READ_FAILURES: Record<string, string> = {
  ENOENT: 'there is no such file; check the path',
  EACCES: 'no permission to read it',
  EISDIR: 'it is a folder; name the file',
};

const withVariables = new WeakSet<z.ZodType>();

/** Marks the schema of a configuration. In a profile, `${name}` is a field of a message instead. */
export function takingVariables<Schema extends z.ZodType>(schema: Schema): Schema {
  withVariables.add(schema);
  return schema;
}

/** A configuration or profile that a user wrote. Its errors give file and line. */
export class UserDocument {
  readonly file: string;
  readonly #tree: YamlTree;

  constructor(text: string, file: string) {
    this.file = file;
    this.#tree = parseYaml(text, file);
  }

  static read(file: string): UserDocument {
    let bytes: Buffer | undefined;
    try {
      if (statSync(file).size <= LARGEST_FILE) bytes = readFileSync(file);
    } catch (error) {
      const reason = READ_FAILURES[codeOf(error) ?? ''] ?? `cannot read it (${codeOf(error)})`;
      throw new TraplineError('config', `${file}: ${reason}`);
    }
    if (!bytes) throw new TraplineError('config', `${file}: larger than the limit of 4 MiB`);
    const text = decodeText(bytes);
    if (text.includes('\0')) {
      throw new TraplineError('config', `${file}: this is not a text file; save it as UTF-8`);
    }
    return new UserDocument(text, file);
  }

  /** As written: groups, lists and text. */
  get data(): unknown {
    return this.#tree.data;
  }

  /** Validates the document, or `data` that stands for it. */
  parse<T>(schema: z.ZodType<T>, data: unknown = this.data): T {
    const dir = dirname(resolve(this.file));
    const variables = withVariables.has(schema) ? new Variables(dir) : undefined;
    const result = withSurroundings({ dir, variables }, () => validate(schema, data));
    if (!result.problems) return result.value;
    throw this.error(result.problems);
  }

  lineOf(path: Path): number {
    return this.#tree.lineOf(path);
  }

  error(problems: readonly (Problem & { key?: string })[]): TraplineError {
    return new TraplineError('config', this.describe(problems).join('\n'));
  }

  /** One line for each problem: `FILE:LINE: path: message`. */
  describe(problems: readonly (Problem & { key?: string })[]): string[] {
    const misspelt = problems.filter(({ key }) => key !== undefined).slice(0, 1000);
    // A misspelt key also makes the right one missing; the misspelling is the cause.
    const meant = (problem: Problem): boolean =>
      problem.message.startsWith('is required') &&
      misspelt.some(
        ({ path, message }) =>
          formatPath(path) === formatPath(problem.path.slice(0, -1)) &&
          message.includes(`"${String(problem.path.at(-1))}`),
      );
    const lines = problems
      .slice(0, 1000)
      .filter((problem) => !meant(problem))
      .map(({ path, key, message }) => ({
        line: this.lineOf(key === undefined ? path : [...path, key]),
        subject: path.length > 0 ? `${formatPath(path)}: ` : '',
        message: this.#tree.isBlank(path)
          ? 'has no value; give one, in quotes if it starts with "#"'
          : message,
      }))
      .sort((a, b) => a.line - b.line)
      .map(({ line, subject, message }) => printable(`${this.file}:${line}: ${subject}${message}`));
    const hidden = lines.length - MOST_PROBLEMS_SHOWN;
    if (hidden > 0) lines.splice(MOST_PROBLEMS_SHOWN, hidden, `and ${hidden} more`);
    return lines;
  }
}
