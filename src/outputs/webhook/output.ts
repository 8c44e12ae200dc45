import { createHmac } from 'node:crypto';
import { openConnection } from '../../http/client/connect.ts';
import type { Emitted } from '../../model/published.ts';
import { HttpReceiver } from '../http-receiver.ts';
import type { Output } from '../output.ts';
import type { WebhookEntry } from './config.ts';
import { compileTemplate } from './template.ts';

/** One join, since each further step would copy the whole batch again. */
function batchOf(all: readonly Emitted[]): Buffer {
  const bodies = all.map(({ body }) => body);
  bodies[0] = `{"notifications":[${bodies[0]}`;
  bodies[bodies.length - 1] += ']}';
  return Buffer.from(bodies.join());
}

export function open(entry: WebhookEntry): Output {
  const { url, secret, template, contentType = 'application/json', batch = 200 } = entry;
  // A template may hold a service's key, and nothing marks it but its length.
  const receiver = new HttpReceiver(entry, template?.match(/[\w-]{16,}/g) ?? []);
  const render = template === undefined ? undefined : compileTemplate(template, contentType);
  const post = async (body: Buffer, signal: AbortSignal): Promise<void> => {
    // No time is signed, since a site's clock may be years off. A replay is known by its ids.
    const signature = secret && createHmac('sha256', secret).update(body).digest('hex');
    await receiver.send(url.path, body, signal, {
      'Content-Type': contentType,
      ...(signature && { 'Trapline-Signature': `sha256=${signature}` }),
    });
  };
  return {
    batchSize: render ? 1 : batch,
    async write(all: readonly Emitted[], signal: AbortSignal): Promise<void> {
      if (!render) return post(batchOf(all), signal);
      for (const { notification } of all) {
        // That a list starts anew means something only to a program that keeps one.
        if (notification.count !== 0) await post(Buffer.from(render(notification)), signal);
      }
    },
    close: async (): Promise<void> => receiver.close(),
  };
}

/** Any request might page somebody, so it only connects. */
export async function probe(entry: WebhookEntry, signal: AbortSignal): Promise<string> {
  const tls = entry.url.scheme === 'https' ? entry : undefined;
  (await openConnection(entry.url, tls, signal)).on('error', () => {}).destroy();
  return `it accepts a connection; "trapline outputs test ${entry.name}" tries the path and the login`;
}
