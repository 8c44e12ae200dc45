/**
 * Reads the text of SMIv1 and SMIv2 modules. Vendors break most of the SMI's rules, so this takes
 * only what a monitor needs from each definition and passes over the rest.
 */

export class MibSyntaxError extends Error {
  readonly line: number;

  constructor(line: number, message: string) {
    super(message);
    this.line = line;
  }
}

export interface Syntax {
  /** `INTEGER`, `BITS`, `OCTET STRING`, `SEQUENCE`, or the name of another type. */
  base: string;
  /** An enumeration's labels by value, or the labels of bits by position. */
  labels?: Record<string, string> | undefined;
  /** A textual convention's DISPLAY-HINT. */
  hint?: string | undefined;
}

export interface Definition {
  name: string;
  line: number;
  /** `OBJECT-TYPE`, `TRAP-TYPE` and so on, or `OBJECT` for a plain identifier. */
  macro: string;
  /** Absent if `arcs` start at the root. */
  parent?: string | undefined;
  arcs: number[];
  syntax?: Syntax | undefined;
  access?: string | undefined;
  units?: string | undefined;
  description?: string | undefined;
  /** A row's INDEX, or a notification's varbinds. */
  members?: string[] | undefined;
}

export interface Module {
  name: string;
  line: number;
  /** The module of each imported name. */
  imports: Map<string, string>;
  definitions: Definition[];
  types: Map<string, Syntax>;
}

interface Token {
  text: string;
  line: number;
}

const MACROS = new Set([
  ...['OBJECT-TYPE', 'OBJECT-IDENTITY', 'MODULE-IDENTITY', 'NOTIFICATION-TYPE', 'TRAP-TYPE'],
  ...['OBJECT-GROUP', 'NOTIFICATION-GROUP', 'MODULE-COMPLIANCE', 'AGENT-CAPABILITIES'],
]);
/** As in Net-SNMP, a comment runs to the end of its line: vendors draw rules of dashes. */
const TOKEN = /--.*|"[^"]*"?|'[\da-f\s]*'[bh]|::=|\.\.|-?\w(?:\w|-(?!-))*|\n|\S/gi;
const WORD = /^\w/;
const NUMBER = /^\d+$/;

function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  let line = 1;
  for (const [found] of text.matchAll(TOKEN)) {
    if (found === '\n') line++;
    else if (!found.startsWith('--')) tokens.push({ text: found, line });
    if (found[0] !== '"') continue;
    if (found.length === 1 || !found.endsWith('"')) {
      throw new MibSyntaxError(line, 'a quotation mark opens text that nothing closes');
    }
    line += found.split('\n').length - 1;
  }
  return tokens;
}

class Parser {
  readonly #tokens: Token[];
  #at = 0;

  constructor(tokens: Token[]) {
    this.#tokens = tokens;
  }

  modules(): Module[] {
    const modules: Module[] = [];
    for (; this.#at < this.#tokens.length; this.#at++) {
      if (this.#peek() !== 'DEFINITIONS') continue;
      // An OID in braces may follow the module's name.
      let named = this.#at - 1;
      if (this.#tokens[named]?.text === '}') {
        named = this.#tokens.findLastIndex(({ text }, at) => at < named && text === '{') - 1;
      }
      const name = this.#tokens[named];
      if (name) modules.push(this.#module(name));
    }
    return modules;
  }

  #module({ text: name, line }: Token): Module {
    const module: Module = { name, line, imports: new Map(), definitions: [], types: new Map() };
    this.#skipPast('BEGIN', line, `${name} has no BEGIN`);
    while (this.#peek() !== 'END') {
      const token = this.#tokens[this.#at];
      if (!token)
        throw new MibSyntaxError(this.#line(), `${name} has no END; the file is cut short`);
      if (this.#atDefinition()) module.definitions.push(...this.#definition());
      else if (token.text === 'IMPORTS') this.#imports(module);
      else if (token.text === 'EXPORTS') this.#skipPast(';', token.line, 'EXPORTS has no ";"');
      else if (token.text === 'MACRO') this.#skipPast('END', token.line, 'a MACRO has no END');
      else if (WORD.test(token.text) && this.#peek(1) === '::=') this.#assignment(module);
      else this.#at++;
    }
    return module;
  }

  #atDefinition(): boolean {
    const [name, next] = [this.#peek(), this.#peek(1)];
    if (!WORD.test(name) || name === 'IMPORTS' || name === 'EXPORTS') return false;
    if (MACROS.has(next)) return this.#peek(2) !== 'MACRO' && !/^(,|FROM)$/.test(this.#peek(2));
    const identifier = next === 'OBJECT' && this.#peek(2) === 'IDENTIFIER';
    return identifier && this.#peek(3) === '::=' && name !== 'SYNTAX';
  }

  /** Some leave out the closing semicolon. */
  #imports(module: Module): void {
    let names: string[] = [];
    for (this.#at++; !/^(;|END|)$/.test(this.#peek()); ) {
      if (this.#atDefinition() || this.#peek(1) === '::=') return;
      const word = this.#next();
      if (word !== 'FROM') names.push(word);
      else {
        const from = this.#next();
        for (const name of names) if (WORD.test(name)) module.imports.set(name, from);
        names = [];
      }
    }
  }

  #assignment(module: Module): void {
    const { text: name, line } = this.#tokens[this.#at] as Token;
    this.#at += 2;
    if (this.#peek() === '{') {
      module.definitions.push(...this.#placed({ name, line, macro: 'OBJECT', arcs: [] }));
      return;
    }
    let hint: string | undefined;
    if (this.#peek() === 'TEXTUAL-CONVENTION') {
      for (; this.#peek() !== 'SYNTAX'; this.#at++) {
        if (/^(::=|END|)$/.test(this.#peek()))
          throw new MibSyntaxError(line, `${name} has no SYNTAX`);
        if (this.#peek() === 'DISPLAY-HINT') hint = this.#peek(1).slice(1, -1);
      }
      this.#at++;
    }
    module.types.set(name, { ...this.#syntax(), hint });
  }

  #definition(): Definition[] {
    const { text: name, line } = this.#tokens[this.#at++] as Token;
    const found: Definition = { name, line, macro: this.#next(), arcs: [] };
    for (let word = this.#peek(); word !== '::='; word = this.#peek()) {
      if (word === '' || (this.#atDefinition() && found.macro !== 'MODULE-COMPLIANCE')) {
        throw new MibSyntaxError(line, `${name} has no "::=" before line ${this.#line()}`);
      }
      this.#at++;
      const quoted = this.#peek().startsWith('"') ? this.#peek().slice(1, -1) : undefined;
      if (word === 'SYNTAX' && found.macro === 'OBJECT-TYPE') found.syntax ??= this.#syntax();
      else if (word === 'UNITS') found.units = quoted;
      else if (word === 'DESCRIPTION') found.description ??= quoted;
      else if (word === 'ACCESS' || word === 'MAX-ACCESS') found.access = this.#peek();
      else if (word === 'ENTERPRISE') found.parent = this.#peek(this.#peek() === '{' ? 1 : 0);
      else if (/^(INDEX|AUGMENTS|OBJECTS|VARIABLES)$/.test(word) && this.#peek() === '{') {
        found.members = this.#braced().filter((each) => WORD.test(each) && each !== 'IMPLIED');
      }
    }
    this.#at++;
    if (this.#peek() === '{') return this.#placed(found);
    if (found.macro !== 'TRAP-TYPE' || !NUMBER.test(this.#peek())) {
      throw new MibSyntaxError(this.#line(), `${name} needs an OID in braces after "::="`);
    }
    // RFC 3584, section 3.1.
    return [{ ...found, arcs: [0, Number(this.#next())] }];
  }

  /** Reads `{ parent 1 name(2) }`, which also defines `name`. */
  #placed(found: Definition): Definition[] {
    const words = this.#braced();
    const along: Definition[] = [];
    const arcs: number[] = [];
    let parent: string | undefined;
    for (let at = 0; at < words.length; at++) {
      const word = words[at] as string;
      if (NUMBER.test(word)) arcs.push(Number(word));
      else if (words[at + 1] === '(' && NUMBER.test(words[at + 2] ?? '')) {
        arcs.push(Number(words[at + 2]));
        along.push({ name: word, line: found.line, macro: 'OBJECT', parent, arcs: [...arcs] });
        at += 3;
      } else if (WORD.test(word) && arcs.length === 0) parent = word;
      else if (word !== '.' && word !== ',') {
        throw new MibSyntaxError(
          this.#line(),
          `"${word}" has no place in the OID of ${found.name}`,
        );
      }
    }
    return [...along.filter(({ name }) => name !== found.name), { ...found, parent, arcs }];
  }

  #syntax(): Syntax {
    if (this.#peek() === '[') this.#skipPast(']', this.#line(), 'a "[" is not closed');
    if (this.#peek() === 'IMPLICIT') this.#at++;
    let base = this.#next();
    if (/^(OCTET|OBJECT|BIT)$/.test(base)) base = `${base} ${this.#next()}`;
    if (base === 'BIT STRING') base = 'BITS';
    if (this.#peek() !== '{') return { base };
    const words = this.#braced();
    if (base === 'SEQUENCE' || base === 'CHOICE') return { base };
    const labels: Record<string, string> = {};
    for (const [at, word] of words.entries()) {
      const [label, value = ''] = [words[at - 1], words[at + 1]];
      if (word === '(' && label && /^-?\d+$/.test(value)) labels[Number(value)] ??= label;
    }
    return { base, labels };
  }

  #braced(): string[] {
    const line = this.#line();
    const words: string[] = [];
    this.#at++;
    for (let depth = 1; ; ) {
      const word = this.#next();
      if (word === '' || word === '::=') throw new MibSyntaxError(line, 'a "{" is not closed');
      depth += word === '{' ? 1 : word === '}' ? -1 : 0;
      if (depth === 0) return words;
      words.push(word);
    }
  }

  #skipPast(wanted: string, line: number, problem: string): void {
    for (let word = this.#next(); word !== wanted; word = this.#next()) {
      if (word === '') throw new MibSyntaxError(line, problem);
    }
  }

  #peek(ahead = 0): string {
    return this.#tokens[this.#at + ahead]?.text ?? '';
  }

  #next(): string {
    return this.#tokens[this.#at++]?.text ?? '';
  }

  #line(): number {
    return (this.#tokens[this.#at] ?? this.#tokens.at(-1))?.line ?? 1;
  }
}

/** Every module in a file. Throws MibSyntaxError. */
export function parseModules(text: string): Module[] {
  return /\bDEFINITIONS\b/.test(text) ? new Parser(tokensOf(text)).modules() : [];
}
