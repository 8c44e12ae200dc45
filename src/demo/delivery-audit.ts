import type { ManagerNotification } from '../manager/notification.ts';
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
  readonly #sends = new Map<number, number>();
  readonly #arrived = new Map<number, string>();
  readonly #counts = { duplicated: 0, outOfOrder: 0, packets: 0, dropped: 0, resent: 0 };
  #newest = 0;

  /** Returns what is worth saying about the packet. */
  packet({ direction, fate, data }: LinkPacket): string | undefined {
    this.#counts.packets++;
    if (fate === 'dropped') this.#counts.dropped++;
    const trapNum = direction === 'up' ? trapNumOf(data) : undefined;
    if (trapNum === undefined) return undefined;
    const sends = (this.#sends.get(trapNum) ?? 0) + 1;
    this.#sends.set(trapNum, sends);
    if (sends === 1) return fate === 'dropped' ? `trap ${trapNum} dropped` : undefined;
    this.#counts.resent++;
    if (fate === 'dropped') return `trap ${trapNum} resent, and dropped`;
    return `trap ${trapNum} resent${this.#arrived.has(trapNum) ? ', since its confirmation was dropped' : ''}`;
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

function trapNumOf(data: Buffer): number | undefined {
  const message = decodeMessage(data);
  const trap = 'pdu' in message ? trapOf(message.pdu) : undefined;
  const report = trap && reportOf(trap, 0);
  return report?.content ? report.trapNum : undefined;
}
