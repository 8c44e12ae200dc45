// The OMG Notification Service's constraint language (Extended TCL), over scalar variables.
import { TraplineError } from '../../model/errors.ts';

export const LONGEST_CONSTRAINT = 8192;
export const DEEPEST_CONSTRAINT = 64;

type Value = number | string | boolean;

/** Its value is undefined where a variable is absent, and then so is whatever depends on it. */
export interface Term<Subject> {
  /** `any` is known only when it is evaluated. */
  kind: 'number' | 'string' | 'boolean' | 'any';
  of(subject: Subject): Value | undefined;
  /** A variable of which it is not even known whether it exists. */
  undecided?: boolean;
}

/** Finds a variable by its whole name, such as `$h`. */
export type Scope<Subject> = (name: string) => Term<Subject> | undefined;

interface Token {
  text: string;
  at: number;
}

const TOKEN =
  /\s*('(?:[^'\\]|\\['\\])*'|\$[\w.]*(?:\(\w+\)[\w.]*)?|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[a-z]\w*|[=!<>]=|\S)/giy;

const COMPARISONS = new Map<string, (a: Value, b: Value) => boolean>([
  ['==', (a, b) => a === b],
  ['!=', (a, b) => a !== b],
  ['<', (a, b) => a < b],
  ['<=', (a, b) => a <= b],
  ['>', (a, b) => a > b],
  ['>=', (a, b) => a >= b],
  ['~', (part, whole) => String(whole).includes(String(part))],
]);

type Arithmetic = ReadonlyMap<string, (a: number, b: number) => number | undefined>;
const SUMS: Arithmetic = new Map([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
]);
const PRODUCTS: Arithmetic = new Map([
  ['*', (a, b) => a * b],
  ['/', (a, b) => (b === 0 ? undefined : a / b)],
]);

function constant<Subject>(value: Value): Term<Subject> {
  return { kind: typeof value as Term<Subject>['kind'], of: () => value };
}

class Parser<Subject> {
  readonly #tokens: Token[];
  readonly #end: Token;
  readonly #scope: Scope<Subject>;
  readonly #labels: ReadonlyMap<string, number>;
  #next = 0;
  #depth = 0;

  constructor(text: string, scope: Scope<Subject>, labels: ReadonlyMap<string, number>) {
    this.#labels = labels;
    this.#tokens = [...text.matchAll(TOKEN)].map(({ 0: spaced, 1: token = '', index }) => ({
      text: token,
      at: index + spaced.length - token.length,
    }));
    this.#end = { text: '', at: text.length };
    this.#scope = scope;
  }

  whole(): Term<Subject> {
    if (this.#tokens.length === 0) return constant(true);
    const first = this.#peek();
    const term = this.#either();
    if (this.#peek() !== this.#end) this.#fail(this.#peek(), 'expected an operator or the end');
    return this.#demand('boolean', term, first);
  }

  #either(): Term<Subject> {
    return this.#logic('or', () => this.#logic('and', () => this.#negation()));
  }

  #logic(word: 'and' | 'or', operand: () => Term<Subject>): Term<Subject> {
    const first = operand();
    if (!this.#sees(word)) return first;
    const terms = [this.#demand('boolean', first, this.#peek())];
    while (this.#sees(word)) {
      const operator = this.#take();
      terms.push(this.#demand('boolean', operand(), operator));
    }
    const decisive = word === 'or';
    const of = (subject: Subject): boolean | undefined => {
      let known = true;
      for (const term of terms) {
        const value = term.of(subject);
        if (value === decisive) return decisive;
        known &&= value !== undefined;
      }
      return known ? !decisive : undefined;
    };
    return { kind: 'boolean', of };
  }

  /** The OMG grammar would read `not $h == 2` as `(not $h) == 2`, which nobody means. */
  #negation(): Term<Subject> {
    if (!this.#sees('not')) return this.#comparison();
    const operator = this.#take();
    const term = this.#nested(operator, () => this.#demand('boolean', this.#negation(), operator));
    const of = (subject: Subject): boolean | undefined => {
      const value = term.of(subject);
      return value === undefined ? undefined : !value;
    };
    return { kind: 'boolean', of };
  }

  #comparison(): Term<Subject> {
    const sum = (): Term<Subject> =>
      this.#arithmetic(SUMS, () => this.#arithmetic(PRODUCTS, () => this.#factor()));
    const left = sum();
    const compare = COMPARISONS.get(this.#peek().text);
    if (compare === undefined) return left;
    const operator = this.#take();
    const right = sum();
    if (operator.text === '~') this.#demand('string', left, operator);
    if (left.kind !== right.kind && left.kind !== 'any' && right.kind !== 'any') {
      this.#fail(operator, `a ${left.kind} cannot be compared with a ${right.kind}`);
    }
    const of = (subject: Subject): boolean | undefined => {
      const a = left.of(subject);
      const b = right.of(subject);
      return a === undefined || typeof a !== typeof b ? undefined : compare(a, b as Value);
    };
    return { kind: 'boolean', of };
  }

  #arithmetic(operators: Arithmetic, operand: () => Term<Subject>): Term<Subject> {
    const left = operand();
    const steps = [];
    for (let apply = operators.get(this.#peek().text); apply; ) {
      const operator = this.#take();
      this.#demand('number', left, operator);
      steps.push({ apply, term: this.#demand('number', operand(), operator) });
      apply = operators.get(this.#peek().text);
    }
    return steps.length === 0 ? left : calculation(left, steps);
  }

  #factor(): Term<Subject> {
    const token = this.#take();
    const { text } = token;
    if (text === '(') {
      const term = this.#nested(token, () => this.#either());
      if (!this.#sees(')')) this.#fail(this.#peek(), 'expected ")"');
      this.#take();
      return term;
    }
    const sign = SUMS.get(text);
    if (sign) {
      const term = this.#nested(token, () => this.#demand('number', this.#factor(), token));
      return calculation(constant(0), [{ apply: sign, term }]);
    }
    if (/^exist$/i.test(text)) {
      const term = this.#variable(this.#take());
      if (term.undecided) return { kind: 'boolean', of: () => undefined };
      return { kind: 'boolean', of: (subject) => term.of(subject) !== undefined };
    }
    if (text.startsWith('$')) return this.#variable(token);
    if (/^'.*'$/s.test(text)) return constant(text.slice(1, -1).replace(/\\(.)/g, '$1'));
    if (/^\.?\d/.test(text)) return constant(Number(text));
    if (/^(true|false)$/i.test(text)) return constant(text.toUpperCase() === 'TRUE');
    const label = this.#labels.get(text);
    if (label !== undefined) return constant(label);
    if (text === "'")
      this.#fail(token, "the text has no end, or an escape other than \\' and \\\\");
    return this.#fail(token, "expected a $field, a number, 'text' or a bracket");
  }

  #variable(token: Token): Term<Subject> {
    return this.#scope(token.text) ?? this.#fail(token, 'there is no such field to filter on');
  }

  #nested(token: Token, parse: () => Term<Subject>): Term<Subject> {
    if (++this.#depth > DEEPEST_CONSTRAINT) {
      this.#fail(token, `it nests deeper than ${DEEPEST_CONSTRAINT}`);
    }
    const term = parse();
    this.#depth--;
    return term;
  }

  #demand(kind: Term<Subject>['kind'], term: Term<Subject>, token: Token): Term<Subject> {
    if (term.kind === kind) return term;
    if (term.kind === 'any') {
      const of = (subject: Subject): Value | undefined => {
        const value = term.of(subject);
        return typeof value === kind ? value : undefined;
      };
      return { kind, of };
    }
    const wanted = kind === 'boolean' ? 'condition' : kind;
    return this.#fail(token, `expected a ${wanted}, not a ${term.kind}`);
  }

  #peek(): Token {
    return this.#tokens[this.#next] ?? this.#end;
  }

  #sees(word: string): boolean {
    return this.#peek().text.toLowerCase() === word;
  }

  #take(): Token {
    return this.#tokens[this.#next++] ?? this.#end;
  }

  #fail({ text, at }: Token, problem: string): never {
    const place = text === '' ? 'at the end' : `at "${text.slice(0, 40)}", character ${at + 1}`;
    throw new TraplineError('invalid', `${place}: ${problem}`);
  }
}

function calculation<Subject>(
  first: Term<Subject>,
  steps: readonly { apply(a: number, b: number): number | undefined; term: Term<Subject> }[],
): Term<Subject> {
  const of = (subject: Subject): Value | undefined =>
    steps.reduce((total, { apply, term }) => {
      const value = term.of(subject);
      return total === undefined || value === undefined ? undefined : apply(+total, +value);
    }, first.of(subject));
  return { kind: 'number', of };
}

/** Checks names and types, and throws `invalid` for what could not be evaluated. Empty is true. */
export function compileConstraint<Subject>(
  text: string,
  scope: Scope<Subject>,
  labels: ReadonlyMap<string, number>,
): Term<Subject> {
  if (text.length > LONGEST_CONSTRAINT) {
    throw new TraplineError('invalid', `it is longer than ${LONGEST_CONSTRAINT} characters`);
  }
  return new Parser(text, scope, labels).whole();
}
