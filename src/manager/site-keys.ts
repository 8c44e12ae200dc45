import { randomBytes } from 'node:crypto';
import { Listeners } from '../model/listeners.ts';
import { randomToken } from '../model/notification-id.ts';
import type { Storage, StoredMap, Transaction } from '../model/storage.ts';
import type { UsmUser } from '../snmp/usm/user.ts';

export interface SiteUser extends UsmUser {
  readonly auth: 'sha256';
  readonly authKey: string;
  readonly priv: 'aes';
  readonly privKey: string;
}

interface Grant {
  user: SiteUser;
  /** Nothing else may speak for the site. One that is known already is given time to change over. */
  exclusive: boolean;
}

const phrase = (): string => randomBytes(20).toString('hex');

/** The SNMPv3 users that `trapline manager add-site` has made. Each fits one site's name. */
export class SiteKeys {
  /** Hears, after the commit, of a user that is added, or with false revoked. */
  readonly changed = new Listeners<[user: UsmUser, valid: boolean]>();
  readonly #grants: StoredMap<Grant>;
  readonly #siteOfUser = new Map<string, string>();

  constructor(store: Storage) {
    this.#grants = store.map('site-keys');
    for (const [site, { user }] of this.#grants.entries()) this.#siteOfUser.set(user.name, site);
  }

  get size(): number {
    return this.#grants.size;
  }

  users(): SiteUser[] {
    return Array.from(this.#grants.values(), ({ user }) => user);
  }

  of(site: string): SiteUser | undefined {
    return this.#grants.get(site)?.user;
  }

  /** Why a user, or with undefined a community, may not speak for a site; undefined if it may. */
  objectionTo(site: string, user: string | undefined): string | undefined {
    const owner = user === undefined ? undefined : this.#siteOfUser.get(user);
    if (owner === site) return undefined;
    if (owner !== undefined)
      return `it has the keys of ${owner}; set "site: ${owner}" there, or give it its own`;
    return this.#grants.get(site)?.exclusive
      ? 'that site has keys of its own, and these are not they'
      : undefined;
  }

  /** The site's user, which is new if it had none. */
  grant(tx: Transaction, site: string, exclusive: boolean): SiteUser {
    const known = this.of(site);
    if (known) return known;
    const name = `site-${randomToken()}`;
    const user = {
      name,
      auth: 'sha256',
      authKey: `a${phrase()}`,
      priv: 'aes',
      privKey: `p${phrase()}`,
    } as const;
    this.#grants.set(tx, site, { user, exclusive });
    tx.afterCommit(() => {
      this.#siteOfUser.set(name, site);
      this.changed.emit(user, true);
    });
    return user;
  }

  noteUse(tx: Transaction, site: string, user: string): void {
    const grant = this.#grants.get(site);
    if (grant?.user.name === user && !grant.exclusive)
      this.#grants.set(tx, site, { ...grant, exclusive: true });
  }

  /** False if it had none. */
  revoke(tx: Transaction, site: string): boolean {
    const user = this.of(site);
    if (!user) return false;
    this.#grants.delete(tx, site);
    tx.afterCommit(() => {
      this.#siteOfUser.delete(user.name);
      this.changed.emit(user, false);
    });
    return true;
  }
}
