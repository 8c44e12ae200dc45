import type { ManagerNotification, Report } from '../manager/notification.ts';
import { reportOf } from '../manager/report.ts';
import type { Feed } from '../model/feed.ts';
import { decodeMessage } from '../snmp/message.ts';
import { trapOf } from '../snmp/notification.ts';
import type { LinkPacket } from './lossy-link.ts';

export interface Totals {
  /** Notifications that the gateway numbered. */
  raised: number;
  /** Those that the manager holds under the same number, with the same content. */
  delivered: number;
  lost: number;
  duplicated: number;
  outOfOrder: number;
  packets: number;
  dropped: number;
  resent: number;
}

/** Watches the link and the manager, and compares what arrived with what the journal holds. */
export class DeliveryAudit {
  readonly #sent = new Set<number>();
  readonly #arrived = new Map<number, string>();
  readonly #counts = { duplicated: 0, outOfOrder: 0, packets: 0, dropped: 0, resent: 0 };
  #newest = 0;

  /** Returns what is worth saying about the packet. */
  packet({ direction, fate, data }: LinkPacket): string | undefined {
    this.#counts.packets++;
    if (fate === 'dropped') this.#counts.dropped++;
    const report = direction === 'up' ? reportIn(data) : undefined;
    const trapNums = report?.items.map(({ distance }) => report.trapNum + distance) ?? [];
    const [first] = trapNums;
    if (first === undefined) return undefined;
    const again = trapNums.filter((trapNum) => this.#sent.has(trapNum)).length;
    for (const trapNum of trapNums) this.#sent.add(trapNum);
    this.#counts.resent += again;
    const what =
      trapNums.length > 1 ? `a bundle of ${trapNums.length} from trap ${first}` : `trap ${first}`;
    if (again === 0) return fate === 'dropped' ? `${what} dropped` : undefined;
    if (fate === 'dropped') return `${what} resent, and dropped`;
    return `${what} resent${this.#arrived.has(first) ? ', since its confirmation was dropped' : ''}`;
  }

  arrived({ trapNum, kind, resource }: ManagerNotification): void {
    if (trapNum === 0) return;
    if (this.#arrived.has(trapNum)) this.#counts.duplicated++;
    else if (trapNum < this.#newest) this.#counts.outOfOrder++;
    this.#newest = Math.max(this.#newest, trapNum);
    this.#arrived.set(trapNum, `${kind} ${resource}`);
  }

  totals(feed: Feed): Totals {
    const delivered = feed.read(1, feed.last).filter(({ position, notification: sent }) => {
      const subject = sent.kind === 'event' ? sent.event : 'alarm' in sent ? sent.alarm : undefined;
      const got = this.#arrived.get(position);
      return subject ? got === `${sent.kind} ${subject.resource}` : got?.startsWith(sent.kind);
    }).length;
    return { raised: feed.last, delivered, lost: feed.last - delivered, ...this.#counts };
  }
}

function reportIn(data: Buffer): Report | undefined {
  const message = decodeMessage(data);
  const trap = 'pdu' in message ? trapOf(message.pdu) : undefined;
  return trap && reportOf(trap, 0);
}
