const lines = (count: number, line: (n: number) => string): string =>
  Array.from({ length: count }, (_, n) => line(n)).join('\n');
const HEAD = 'site: a\nstate: s\n';

/** A configuration with about `n` values, in each of YAML's forms and some ways to get them wrong. */
export const YAML_FORMS: Record<string, (n: number) => string> = {
  'flow list': (n) => `${HEAD}sources: [${'1,'.repeat(n)}]`,
  'block list': (n) => `${HEAD}sources:\n${'- 1\n'.repeat(n)}`,
  'empty entries': (n) => `${HEAD}sources:\n${'-\n'.repeat(n)}`,
  'empty groups': (n) => `${HEAD}sources: [${'{},'.repeat(n)}]`,
  'groups in a list': (n) => `${HEAD}rules:\n${lines(n / 2, () => '- a: 1')}`,
  'block group': (n) => HEAD + lines(n / 2, (at) => `k${at}: 1`),
  'flow group': (n) => `${HEAD}journal: {${lines(n / 2, (at) => ` k${at}: 1,`)} }`,
  'pairs in a flow list': (n) => `${HEAD}sources: [${'a: ,'.repeat(n)}]`,
  'explicit keys': (n) => `${HEAD}${'?\n'.repeat(n)}`,
  'one key again and again': (n) => HEAD + 'a: 1\n'.repeat(n / 2),
  aliases: (n) => `${HEAD}x: &a 1\nsources: [${'*a,'.repeat(n)}]`,
  anchors: (n) => `${HEAD}sources:\n${lines(n / 2, (at) => `- &a${at} 1\n- *a${at}`)}`,
  merges: (n) => `${HEAD}x: &a {b: 1}\nrules:\n${'- <<: *a\n'.repeat(n / 3)}`,
  tabs: (n) => `${HEAD}sources:\n${'\t- 1\n'.repeat(n)}`,
  comments: (n) => HEAD + '#\n'.repeat(n),
  'blank lines': (n) => HEAD + '\n'.repeat(n),
  'block text': (n) => `${HEAD}logLevel: |\n${' a\n'.repeat(n)}`,
  'folded text': (n) => `${HEAD}logLevel: a\n${' a\n'.repeat(n)}`,
  escapes: (n) => `${HEAD}logLevel: "${'\\n'.repeat(n)}"`,
  spaces: (n) => `${HEAD}logLevel: "a${' '.repeat(n)}b"`,
  'nested brackets': (n) => `${HEAD}sources: ${'['.repeat(n)}`,
  'nested dashes': (n) => `${HEAD}sources:\n${'- '.repeat(n)}1`,
  'stray brackets': (n) => HEAD + ']'.repeat(n),
  'stray commas': (n) => `${HEAD}sources: [${','.repeat(n)}]`,
  documents: (n) => HEAD + '---\n'.repeat(n),
};
