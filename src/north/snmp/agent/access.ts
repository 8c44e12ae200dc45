import { EXCHANGE_ARCS } from '../../../http/remote.ts';
import { AddressFilter } from '../../../snmp/address-filter.ts';
import { type Oid, startsWith } from '../../../snmp/oid.ts';
import type { SnmpConfig } from '../config.ts';
import type { ManagerEntry } from '../managers/config.ts';
import { View } from '../tree/view.ts';

/** What a community or user may do. */
export interface Grant {
  readonly read: View;
  readonly write: View;
  readonly from: AddressFilter | undefined;
  /** It confirms some manager's traps. The manager table checks whose row it writes. */
  readonly confirms: boolean;
}

interface Rule {
  access: 'read' | 'write';
  view?: string | undefined;
  from?: string[] | undefined;
}

const ALL: readonly Oid[] = [[0], [1], [2]];

/** The access rules of one configuration. */
export class Access {
  readonly #communities = new Map<string, Grant[]>();
  readonly #users = new Map<string, Grant>();
  readonly #config: SnmpConfig;

  constructor(config: SnmpConfig, managers: readonly ManagerEntry[]) {
    this.#config = config;
    const rules: (Rule & { community: string | undefined })[] = [
      ...config.communities,
      { community: config.writeCommunity, access: 'write' },
      { community: config.community, access: 'read' },
    ];
    for (const { ackCommunity: community } of managers) {
      if (!rules.some((rule) => rule.community === community)) {
        rules.push({ community, access: 'read' });
      }
    }
    for (const { community, ...rule } of rules) {
      if (community === undefined) continue;
      const confirms = managers.some(({ ackCommunity }) => ackCommunity === community);
      const earlier = this.#communities.get(community) ?? [];
      this.#communities.set(community, [...earlier, this.#grant(rule, confirms)]);
    }
    for (const user of config.users) {
      const confirms = managers.some(({ ackUser }) => ackUser === user.name);
      this.#users.set(user.name, this.#grant(user, confirms));
    }
  }

  /** The first rule for the community that accepts the address. */
  ofCommunity(community: string, address: string): Grant | undefined {
    return this.#communities.get(community)?.find(({ from }) => from?.allows(address) ?? true);
  }

  ofUser(name: string, address: string): Grant | undefined {
    const grant = this.#users.get(name);
    return (grant?.from?.allows(address) ?? true) ? grant : undefined;
  }

  #grant(rule: Rule, confirms: boolean): Grant {
    const { root, views } = this.#config;
    const view = views.find(({ name }) => name === rule.view);
    const { include = ALL, exclude = [] } = view ?? {};
    const managerRows = confirms
      ? [
          [...root, 1, 2],
          [...root, ...EXCHANGE_ARCS],
        ]
      : [];
    // A line-up reads the epoch and the reported alarms, whatever else the view hides.
    const lineUp = confirms ? [[...root, 1, 1], ...managerRows, [...root, 1, 7]] : [];
    const hidden = exclude.filter((oid) => !lineUp.some((needed) => startsWith(oid, needed)));
    return {
      read: view ? new View([...include, ...lineUp], hidden) : View.everything,
      write:
        rule.access === 'write'
          ? new View([...include, ...managerRows], hidden)
          : new View(managerRows),
      from: rule.from && new AddressFilter(rule.from),
      confirms,
    };
  }
}
