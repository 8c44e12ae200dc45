// Checks the order of imports that docs/architecture.md describes, and that no files form a circle.
// Usage: node scripts/check-imports.mjs [FOLDER]
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, normalize } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A part imports only from earlier lines, so those that share a line never import each other. */
const ORDER = [
  ['src/model'],
  ['src/config'],
  ['src/snmp', 'src/http', 'src/filters'],
  ['src/journal', 'src/profiles'],
  ['src/outputs'],
  ['src/alarms'],
  ['src/sources'],
  ['src/pm'],
  ['src/north/snmp', 'src/north/corba', 'src/north/http', 'src/manager', 'drivers/kit'],
  ['drivers/*'],
  ['drivers/index.ts'],
  ['src/gateway', 'src/driver.ts'],
  ['src/demo', 'src/index.ts'],
  ['src/cli', 'src/console'],
];
/** All of `src` that drivers may use. */
const FOR_DRIVERS = ['src/model', 'src/config', 'src/snmp', 'src/http', 'src/profiles'];
/** The services' interfaces. Any part from `src/alarms` on may take types from there. */
const CORE = 'src/core.ts';

const IMPORT = /^(import|export)( type)?\b[^;'`]*?'(\.[^']+)';|\bimport\(\s*'(\.[^']+)'/gm;

/** @typedef {{ to: string, typesOnly: boolean }} Import */

/** @type {(root: string) => Map<string, Import[]>} */
function importsUnder(root) {
  const files = ['src', 'drivers'].flatMap((top) =>
    readdirSync(join(root, top), { recursive: true, encoding: 'utf8' })
      .filter((path) => /\.tsx?$/.test(path))
      .map((path) => join(top, path)),
  );
  return new Map(
    files.sort().map((file) => [
      file,
      Array.from(readFileSync(join(root, file), 'utf8').matchAll(IMPORT), (found) => ({
        to: normalize(join(dirname(file), found[3] ?? found[4] ?? '')),
        typesOnly: found[2] !== undefined,
      })),
    ]),
  );
}

/** @type {(file: string) => string} */
const partOf = (file) => file.split('/', file.startsWith('src/north/') ? 3 : 2).join('/');

/** @type {(part: string) => number} */
function rankOf(part) {
  const rank = ORDER.findIndex((line) => line.includes(part));
  return rank < 0 && part.startsWith('drivers/') ? rankOf('drivers/*') : rank;
}

/** @type {(file: string, imported: Import) => string | undefined} */
function objectionTo(file, { to, typesOnly }) {
  const [from, target] = [partOf(file), partOf(to)];
  if (from === target) return undefined;
  if (from === CORE) return typesOnly ? undefined : `${CORE} may import only types`;
  if (from.startsWith('drivers/') && to.startsWith('src/')) {
    return FOR_DRIVERS.includes(target) ? undefined : `drivers use only ${FOR_DRIVERS.join(', ')}`;
  }
  if (target === CORE) {
    const allowed = typesOnly && rankOf(from) >= rankOf('src/alarms');
    return allowed ? undefined : `only types come from ${CORE}, and only from src/alarms on`;
  }
  if (from === 'src/console' && !typesOnly && target !== 'src/model') {
    return 'the console runs in a browser, so it takes only types and the model';
  }
  return rankOf(target) < rankOf(from) ? undefined : `${from} may not import ${target}`;
}

/** @type {(imports: Map<string, Import[]>) => string[][]} */
function circlesIn(imports) {
  /** @type {string[][]} */
  const circles = [];
  const finished = new Set();
  /** @type {(file: string, path: string[]) => void} */
  const visit = (file, path) => {
    if (finished.has(file)) return;
    if (path.includes(file)) return void circles.push([...path.slice(path.indexOf(file)), file]);
    for (const to of new Set(imports.get(file)?.map((each) => each.to))) visit(to, [...path, file]);
    finished.add(file);
  };
  for (const file of imports.keys()) visit(file, []);
  return circles;
}

const imports = importsUnder(process.argv[2] ?? fileURLToPath(new URL('..', import.meta.url)));
const problems = [
  ...[...new Set([...imports.keys()].map(partOf))]
    .filter((part) => part !== CORE && rankOf(part) < 0)
    .map((part) => `${part} has no place in the order; add it to scripts/check-imports.mjs`),
  ...[...imports].flatMap(([file, list]) =>
    list.flatMap((imported) => {
      const objection = objectionTo(file, imported);
      return objection ? [`${file} imports ${imported.to}: ${objection}`] : [];
    }),
  ),
  ...circlesIn(imports).map((circle) => `a circle: ${circle.join(' > ')}`),
];
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
