// Prints declarations as OMG IDL.
import type { Declaration, Module, Operation } from './module.ts';
import type { Members, Name, Type } from './types.ts';

const indent = (lines: readonly string[]): string[] => lines.map((line) => line && `  ${line}`);

function block(head: string, body: readonly string[]): string[] {
  return body.length === 0 ? [`${head} {};`] : [`${head} {`, ...indent(body), '};'];
}

function paragraphs(groups: readonly string[][]): string[] {
  return groups.flatMap((lines, at) => {
    const apart = at > 0 && (lines.length > 1 || (groups[at - 1] as string[]).length > 1);
    return apart ? ['', ...lines] : lines;
  });
}

function scoped({ module, name }: Name, scope: string): string {
  return module === scope ? name : `${module}::${name}`;
}

function spell({ shape }: Type, scope: string): string {
  if (shape.kind === 'basic') return shape.idl;
  if (shape.kind === 'string') return 'string';
  if (shape.kind === 'sequence') return `sequence<${spell(shape.element, scope)}>`;
  return scoped(shape, scope);
}

function fields(members: Members, scope: string): string[] {
  return Object.entries(members).map(([name, type]) => `${spell(type, scope)} ${name}`);
}

function memberBlock(head: string, members: Members, scope: string): string[] {
  const lines = fields(members, scope).map((field) => `${field};`);
  return lines.length === 1 ? [`${head} { ${lines[0]} };`] : block(head, lines);
}

function printType({ shape }: Type, scope: string): string[] {
  switch (shape.kind) {
    case 'alias':
      return [`typedef ${spell(shape.target, scope)} ${shape.name};`];
    case 'struct':
      return memberBlock(`struct ${shape.name}`, shape.members, scope);
    case 'enum':
      return [`enum ${shape.name} { ${shape.labels.join(', ')} };`];
    case 'optional':
      return [
        `union ${shape.name} switch (boolean) { case TRUE: ${spell(shape.value, scope)} value; };`,
      ];
    case 'selector':
      return block(`union ${shape.name} switch (${spell(shape.choice, scope)})`, [
        "// These are not served, and `any` stands for the standard's types.",
        ...Object.entries(shape.arms).map(([label, arm]) => `case ${label}: any ${arm};`),
      ]);
    default:
      return [];
  }
}

function list(open: string, items: readonly string[], close: string): string[] {
  if (items.length <= 1) return [`${open}${items.join('')}${close}`];
  const lines = items.map((item, at) => `${item}${at < items.length - 1 ? ',' : close}`);
  return [open, ...indent(indent(lines))];
}

function printOperation(name: string, operation: Operation, scope: string): string[] {
  const { result, ...outs } = operation.out;
  const parameters = [
    ...fields(operation.in, scope).map((field) => `in ${field}`),
    ...fields(outs, scope).map((field) => `out ${field}`),
  ];
  const raises = operation.raises.map((exception) => scoped(exception, scope));
  const head = `${result ? spell(result, scope) : 'void'} ${name}(`;
  return [
    ...(operation.doc?.split('\n').map((line) => `// ${line}`) ?? []),
    ...list(head, parameters, raises.length > 0 ? ')' : ');'),
    ...(raises.length > 0 ? indent(list('raises (', raises, ');')) : []),
  ];
}

function printDeclaration(declaration: Declaration, scope: string): string[] {
  switch (declaration.kind) {
    case 'type':
      return printType(declaration.type, scope);
    case 'exception': {
      const { name, members } = declaration.exception;
      return memberBlock(`exception ${name}`, members, scope);
    }
    case 'interface': {
      const operations = Object.entries(declaration.interface.operations).map(([name, operation]) =>
        printOperation(name, operation, scope),
      );
      return block(`interface ${declaration.interface.name}`, paragraphs(operations));
    }
    case 'constants': {
      const constants = Object.entries(declaration.values).map(
        ([name, value]) =>
          `const ${typeof value === 'string' ? 'string' : 'short'} ${name} = ${JSON.stringify(value)};`,
      );
      return block(`interface ${declaration.name}`, constants);
    }
  }
}

/** The modules in order, with a `#pragma prefix` wherever it changes. */
export function printModules(modules: readonly Module[]): string {
  const printed = modules.flatMap(({ prefix, name, declarations }, at) => {
    const body = paragraphs(declarations.map((declared) => printDeclaration(declared, name)));
    const pragma = prefix === modules[at - 1]?.prefix ? [] : [[`#pragma prefix "${prefix}"`]];
    return [...pragma, block(`module ${name}`, body)];
  });
  return paragraphs(printed).join('\n');
}
