import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { canMountTmpfs } from '../faults/disks.ts';
import { interop } from '../support/interop.ts';
import { run } from '../support/process.ts';
import { ROOT, TRAPLINE } from '../support/programs.ts';
import { tempDir } from '../support/scope.ts';

/** Follows a page on a machine of its own, made of namespaces that end with it. */
async function follow(page: string, before = 'true') {
  const home = tempDir();
  mkdirSync(join(home, 'bin'));
  const launcher = `#!/bin/sh\nexec '${process.execPath}' '${TRAPLINE}' "$@"\n`;
  writeFileSync(join(home, 'bin/trapline'), launcher, { mode: 0o755 });
  const machine = `
    ip link set lo up
    mkdir etc && cp /etc/passwd /etc/group /etc/hosts etc && mount --bind etc /etc
    mount -t tmpfs tmpfs /var/lib
    ${before}
    bash "$0/test/docs/follow.sh" "$0/${page}"`;
  const own = ['--user', '--map-root-user', '--mount', '--net', '--pid', '--kill-child'];
  const env = {
    HOME: home,
    PATH: `${join(home, 'bin')}:${process.env.PATH}:/usr/sbin:/sbin`,
    UNITS: join(ROOT, 'contrib/systemd'),
    INSTALLED: 'yes',
    NODE_EXTRA_CA_CERTS: undefined,
  };
  const result = await run('unshare', [...own, '--mount-proc', 'sh', '-ec', machine, ROOT], {
    cwd: home,
    env,
  });
  expect(result.status, result.stdout + result.stderr).toBe(0);
  return result.stdout;
}

const needs = { programs: { ip: 'iproute2' }, other: { 'user namespaces': canMountTmpfs() } };

interop("the manual's commands", needs, () => {
  test("the README's path leads from nothing to a confirmed alarm", async () => {
    const printed = await follow(
      'README.md',
      `for host in 1 10 11 12; do ip address add 192.0.2.$host dev lo; done
      trapline simulate --listen 192.0.2.10:623 --fault >&2 &`,
    );
    expect(printed).toMatch(/noc +confirmed/);
  });

  test("the tutorial brings a server's fault, and its repair after an outage, to the manager", async () => {
    const printed = await follow('docs/tutorial.md');
    expect(printed).toMatch(/hilltop-7 +\d+ +major.*PSU2/);
    expect(printed.match(/(?<= #\d+ )\w+(?=.*PSU2)/g)).toEqual(['raised', 'cleared']);
  });
});
