import { type Endpoint, formatEndpoint } from '../model/endpoint.ts';
import { formatDuration } from '../model/text.ts';

/** Runs one try at a receiver. It settles by `timeout` or on `stopping`, whatever `work` does. */
export async function withinTime<T>(
  { url, timeout }: { url: Endpoint; timeout: number },
  stopping: AbortSignal,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  stopping.throwIfAborted();
  const control = new AbortController();
  const late = (): void => {
    const time = formatDuration(timeout);
    const message = `${formatEndpoint(url)} did not answer within ${time}; check the route to it and its load, or raise timeout`;
    control.abort(new Error(message));
  };
  const timer = setTimeout(late, timeout);
  stopping.addEventListener('abort', late);
  const givenUp = new Promise<never>((_, reject) => {
    control.signal.addEventListener('abort', () => reject(control.signal.reason));
  });
  try {
    return await Promise.race([givenUp, work(control.signal)]);
  } finally {
    clearTimeout(timer);
    stopping.removeEventListener('abort', late);
  }
}
