import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDir } from '../support/scope.ts';

function check(files: Record<string, string>) {
  const root = tempDir();
  const all = { 'src/model/a.ts': '', 'drivers/kit/a.ts': '', ...files };
  for (const [path, text] of Object.entries(all)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  return spawnSync(process.execPath, ['scripts/check-imports.mjs', root], { encoding: 'utf8' });
}

test('imports that follow the order pass', () => {
  const { status, stderr } = check({
    'src/alarms/a.ts':
      "import { a } from '../model/a.ts';\nimport type { Core } from '../core.ts';",
    'src/core.ts': "import type { A } from './alarms/service.ts';",
    'drivers/ipmi/a.ts': "import { a } from '../kit/a.ts';",
    'drivers/index.ts': "import { a } from './ipmi/a.ts';",
  });
  expect([status, stderr]).toEqual([0, '']);
});

test.each([
  ['src/config/a.ts', "import { a } from '../alarms/a.ts';", 'may not import src/alarms'],
  ['src/config/a.ts', "import type {\n  A,\n} from '../pm/a.ts';", 'may not import src/pm'],
  ['src/config/a.ts', "export * from '../pm/a.ts';", 'may not import src/pm'],
  ['src/manager/a.ts', "await import('../north/http/a.ts');", 'may not import src/north/http'],
  ['src/north/snmp/a.ts', "import '../../manager/a.ts';", 'may not import src/manager'],
  ['src/north/snmp/a.ts', "import '../corba/a.ts';", 'may not import src/north/corba'],
  ['src/sources/a.ts', "import '../../drivers/index.ts';", 'may not import drivers/index.ts'],
  ['drivers/ipmi/a.ts', "import '../mqtt/a.ts';", 'may not import drivers/mqtt'],
  ['drivers/ipmi/a.ts', "import '../../src/journal/a.ts';", 'drivers use only'],
  ['src/alarms/a.ts', "import { core } from '../core.ts';", 'only types come from'],
  ['src/console/a.tsx', "import { a } from '../alarms/a.ts';", 'runs in a browser'],
  ['src/extras/a.ts', '', 'src/extras has no place in the order'],
])('a planted violation fails: %s %j', (file, text, message) => {
  const { status, stderr } = check({ [file]: text });
  expect(stderr).toContain(message);
  expect(status).toBe(1);
});

test('files that import each other fail, even for types and within one folder', () => {
  const { status, stderr } = check({
    'src/pm/a.ts': "import { b } from './b.ts';",
    'src/pm/b.ts': "import type { A } from './a.ts';",
  });
  expect(stderr).toContain('a circle: src/pm/a.ts > src/pm/b.ts > src/pm/a.ts');
  expect(status).toBe(1);
});
