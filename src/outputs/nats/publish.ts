import { createHash } from 'node:crypto';
import { headers } from '@nats-io/transport-node';
import type { Emitted, PublishedNotification } from '../../model/published.ts';
import type { NatsSettings } from './config.ts';
import { messageIdOf, tokenOf } from './names.ts';
import type { Session } from './session.ts';

/** Who publishes. */
export interface Origin {
  /** The manager's name, or else its `storeId`. */
  manager: string;
  /** Changes whenever `seq` starts again. */
  storeId: string;
}

const TELLING = ['kind', 'alarmId', 'resource', 'type', 'severity', 'time', 'text'] as const;

async function holdsAnother(
  { admin }: Session,
  stream: string,
  seq: number,
  ours: PublishedNotification,
): Promise<boolean> {
  // Some 2.10 servers say this of a message that they have only proposed, and may yet drop.
  if (!seq) throw new Error('the stream has not decided on a message; wait for its leader');
  const held = (await admin.streams.getMessage(stream, { seq }))?.json<PublishedNotification>();
  return held !== undefined && TELLING.some((field) => held[field] !== ours[field]);
}

/** Resolves once the stream holds the notification. */
export async function publish(
  session: Session,
  { stream, subject }: NatsSettings,
  origin: Origin,
  { notification, body }: Emitted,
): Promise<void> {
  const send = (msgID: string): ReturnType<Session['client']['publish']> => {
    const own = headers();
    own.set('Trapline-Manager', tokenOf(origin.manager));
    const to = `${subject}.${tokenOf(notification.site)}`;
    return session.client.publish(to, Buffer.from(body), { msgID, headers: own });
  };
  const id = messageIdOf(notification, origin.storeId);
  const { duplicate, seq } = await send(id);
  // A state folder that was put back by hand uses its numbers again, for other notifications.
  if (duplicate && (await holdsAnother(session, stream, seq, notification))) {
    await send(`${id}.${createHash('sha256').update(body).digest('hex').slice(0, 16)}`);
  }
}
