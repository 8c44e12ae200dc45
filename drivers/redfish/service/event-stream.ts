import { serverEvents } from '../../../src/http/client/server-events.ts';
import { BackOff } from '../../../src/model/back-off.ts';
import { type Clock, sleep } from '../../../src/model/clock.ts';
import type { Connection } from './connection.ts';
import { at, listOf } from './json.ts';
import { succeeded } from './transport.ts';

const FIRST_PAUSE = 1000;
const LONGEST_PAUSE = 30 * 60_000;
/** A stream that lasted this long was a good one. */
const SETTLED = 30_000;

function eventsIn(data: string): readonly unknown[] {
  try {
    return listOf(at(JSON.parse(data), 'Events'));
  } catch {
    return [];
  }
}

/**
 * Hands over the service's events until `signal` aborts. The stream ends when idle and loses what
 * happens meanwhile, so an event can only prompt a poll, and no failure here is reported.
 */
export async function followEvents(
  connection: Connection,
  path: string,
  { clock, signal }: { clock: Clock; signal: AbortSignal },
  take: (event: unknown) => void,
): Promise<void> {
  const backOff = new BackOff(FIRST_PAUSE, LONGEST_PAUSE, 3);
  while (!signal.aborted) {
    const began = clock.monotonic();
    const attempt = new AbortController();
    const end = (): void => attempt.abort();
    signal.addEventListener('abort', end);
    try {
      const headers = { ...(await connection.login()).headers, Accept: 'text/event-stream' };
      const answer = await connection.transport.client.stream({
        path,
        headers,
        signal: attempt.signal,
      });
      if (!succeeded(answer)) throw new Error('refused');
      try {
        for await (const { data } of serverEvents(answer.body)) eventsIn(data).forEach(take);
      } finally {
        if (clock.monotonic() - began >= SETTLED) backOff.reset();
      }
    } catch {
      // The polls go on without it.
    }
    end();
    signal.removeEventListener('abort', end);
    await sleep(clock, backOff.next(), signal);
  }
}
