import { get as httpGet, type IncomingMessage } from 'node:http';
import { onTestFinished } from 'vitest';
import { until } from './process.ts';

export const TOKEN = 'full-secret';
export const READ_TOKEN = 'read-secret';

export const bearer = (token = TOKEN) => ({ authorization: `Bearer ${token}` });

export interface ServerEvent {
  id: string;
  event: string;
  data: Record<string, unknown>;
}

/** A reader of server-sent events, which parses them as the HTML standard says. */
export class EventReader {
  readonly response: IncomingMessage;
  readonly events: ServerEvent[] = [];
  lastId = '';
  closed = false;

  constructor(response: IncomingMessage) {
    this.response = response;
    let rest = '';
    response.setEncoding('utf8').on('data', (text) => {
      const blocks = (rest + text).split('\n\n');
      rest = blocks.pop()!;
      for (const block of blocks) {
        const field = (name: string) => new RegExp(`^${name}: ([^\\n]*)`, 'm').exec(block)?.[1];
        this.lastId = field('id') ?? this.lastId;
        const data = field('data');
        if (data)
          this.events.push({ id: this.lastId, event: field('event')!, data: JSON.parse(data) });
      }
    });
    response.on('error', () => {});
    response.on('close', () => {
      this.closed = true;
    });
  }

  static async open(url: string, headers: Record<string, string> = {}) {
    const reader = await new Promise<EventReader>((resolve, reject) => {
      const options = { headers: { ...bearer(), ...headers }, agent: false };
      const call = httpGet(url, options, (response) => resolve(new EventReader(response)));
      call.on('error', reject);
      onTestFinished(() => void call.destroy());
    });
    if (reader.response.statusCode === 200 && !url.includes('digest'))
      await until(() => reader.lastId);
    return reader;
  }

  async received(count: number) {
    await until(() => this.events.length >= count);
    return this.events;
  }
}
