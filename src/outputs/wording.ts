/** How alarms are put to people. */
import type { PublishedNotification } from '../model/published.ts';

const OF_OPERATOR = { ack: 'acknowledged', closed: 'closed', none: 'unacknowledged' } as const;

/** The kind, with an operator's action spelled out. */
export function actionOf({ kind, operatorState = 'none' }: PublishedNotification): string {
  return kind === 'operatorState' ? OF_OPERATOR[operatorState] : kind;
}

/** `CRITICAL hilltop server1/PS1 power-supply: AC lost`. What matters most comes first. */
export function headline(
  lead: string,
  about: Pick<PublishedNotification, 'site' | 'resource' | 'type' | 'text'>,
): string {
  const { site, resource, type, text } = about;
  const words = [lead.toUpperCase(), site, resource === site ? '' : resource, type];
  return words.filter(Boolean).join(' ') + (text && `: ${text}`);
}

export function summaryOf(notification: PublishedNotification): string {
  const { kind, severity } = notification;
  if (kind === 'listRebuilt') return headline('notice', notification);
  if (kind === 'event') return headline(`${severity} event`, notification);
  return headline(kind === 'operatorState' ? actionOf(notification) : severity, notification);
}
