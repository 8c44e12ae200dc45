import { expect, test } from 'vitest';
import { COMMUNITIES } from '../support/delivery.ts';
import { NEEDS_NAMESPACES, network } from '../support/delivery-network.ts';
import { interop } from '../support/interop.ts';

const IPV4 = `site ip addr add 192.0.2.2/24 dev wan; oss ip addr add 192.0.2.1/24 dev wan`;
const IPV6 = `site ip addr add 2001:db8::2/64 dev wan nodad; oss ip addr add 2001:db8::1/64 dev wan nodad`;
const LAN = `
  site ip link add lan type veth peer name switch; site ip link set lan up; site ip link set switch up
  site ip addr add 10.0.0.1/24 dev lan`;
// As a NAT does, it lets in only answers from the address that was dialled.
const FIREWALL = `site nft 'add table inet t; add chain inet t in { type filter hook input priority 0; };
  add rule inet t in iifname wan meta l4proto udp ct state new drop'`;
const BOTH = '192.0.2.1 oss.example\n2001:db8::1 oss.example';

interface Case {
  script: string;
  /** Runs once the manager does. */
  later?: string;
  listen: string;
  address: string;
  agent?: string[];
  from: string;
}

const CASES: Record<string, Case> = {
  'the agent listens on the LAN first and then on the WAN': {
    script: `${IPV4}; ${LAN}`,
    listen: '192.0.2.1:162',
    address: '192.0.2.1',
    agent: ['10.0.0.1:161', '192.0.2.2:161'],
    from: '192.0.2.2',
  },
  'the agent listens on the LAN alone, which the manager has no route to': {
    script: `${IPV4}; ${LAN}`,
    listen: '192.0.2.1:162',
    address: '192.0.2.1',
    agent: ['10.0.0.1:161'],
    from: '192.0.2.2',
  },
  'a manager on 0.0.0.0 is dialled at its second address, from behind a stateful firewall': {
    script: `${IPV4}; oss ip addr add 192.0.2.9/24 dev wan; ${FIREWALL}`,
    listen: '0.0.0.0:162',
    address: '192.0.2.9',
    from: '192.0.2.2',
  },
  'a manager on :: gains that address while it runs': {
    script: `${IPV4}; ${FIREWALL}`,
    later: 'oss ip addr add 192.0.2.9/24 dev wan',
    listen: '[::]:162',
    address: '192.0.2.9',
    from: '192.0.2.2',
  },
  'the site has IPv6 only, and the name has A and AAAA records': {
    script: IPV6,
    listen: '[::]:162',
    address: 'oss.example',
    from: '2001:db8::2',
  },
  'the site has both, and the manager answers only at the AAAA record': {
    script: `${IPV4}; ${IPV6}`,
    listen: '[2001:db8::1]:162',
    address: 'oss.example',
    from: '2001:db8::2',
  },
};

interop('networks that are not loopback', NEEDS_NAMESPACES, () => {
  test.each(Object.entries(CASES))(
    '%s',
    async (_, { script, later, listen, address, agent = [], from }) => {
      const { shell, trapline } = await network(script, BOTH);
      const manager = trapline('oss', ['manager', '--json'], { listen, ...COMMUNITIES });
      await manager.printed(/ is running/);
      if (later) shell(later);
      const managers = [{ name: 'noc', address, ...COMMUNITIES, timeout: '200ms', probe: '300ms' }];
      await trapline('site', ['run'], { site: 'hill', snmp: { listen: agent }, managers }).printed(
        / is running/,
      );
      const test = trapline('site', ['test-alarm']);
      expect(await test.exited, test.stdout + test.stderr).toBe(0);
      await manager.printed(/"kind":"cleared"/);
      expect(JSON.parse(manager.stdout.trim().split('\n').at(-1)!)).toMatchObject({
        address: from,
      });
    },
  );
});
