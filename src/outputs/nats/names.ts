import type { PublishedNotification } from '../../model/published.ts';

/**
 * A name as one token of a subject or a key. Each UTF-8 byte of any other character than a letter,
 * a digit, "-" or "_" becomes "=" and two hex digits, since a key may hold "=" but not "%".
 */
export function tokenOf(name: string): string {
  return name.replace(/[^\w-]+/g, (run) =>
    Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '=$&'),
  );
}

/**
 * A trap has the same id at every manager, so a site that moves doubles nothing. What a manager
 * says itself has no number from the site, and is known by that manager's store and its `seq`.
 */
export function messageIdOf(notification: PublishedNotification, storeId: string): string {
  const { site, epoch, managerIndex, trapNum, seq } = notification;
  const identity = `${tokenOf(site)}.${epoch}.${managerIndex}.${trapNum}`;
  if (seq === 0) return `${identity}.${tokenOf(notification.id ?? '')}`;
  return trapNum === 0 ? `${identity}.${storeId}.${seq}` : identity;
}

/** Whether a stream's subject takes `PREFIX.SITE` for every site. */
export function takesEverySite(filter: string, prefix: string): boolean {
  const wanted = [...prefix.split('.'), '*'];
  const tokens = filter.split('.');
  const open = tokens.at(-1) === '>';
  if (open ? tokens.length > wanted.length : tokens.length !== wanted.length) return false;
  return tokens.every((token, at) => token === '>' || token === '*' || token === wanted[at]);
}
