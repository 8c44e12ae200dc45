import type { GatewayStatus } from '../http/status.ts';
import type { ManagerStatus } from '../manager/api.ts';
import { Listeners } from '../model/listeners.ts';
import { access, get, request, token } from './api.ts';
import { Store } from './store.ts';

/** The list of sites grows with the fleet, so the console pages through it instead. */
export type FleetStatus = Omit<ManagerStatus, 'sites'>;
export type Status = GatewayStatus | FleetStatus;

export const status = new Store<Status | undefined>(undefined);
/** When the server last answered, by the browser's clock. */
export const lastHeard = new Store(0);
/** `paused` is a page that was hidden or asleep, and has not been answered since. */
export const link = new Store<'paused' | 'live' | 'lost'>('paused');
/** Something has changed on the server, or may have. */
export const changes = new Listeners();
/** This page has changed something. */
export const acted = new Listeners();

const POLL = 3000;
const SHORTEST_PAUSE = 600;
// A hidden tab still keeps the count in its title true.
const HIDDEN_POLL = 30_000;

let polling: ReturnType<typeof setTimeout> | undefined;
let round = 0;
let awaited = false;
let stream: AbortController | undefined;
// Browsers open six connections to a server, so only the tab that was shown last holds a stream.
const tabs = new BroadcastChannel('trapline');
let holdsStream = true;
let skew = 0;
let pausing = false;
let unannounced = false;

/** The server's present time, since a site's clock may differ from the browser's. */
export function serverNow(): number {
  return Date.now() + skew;
}

async function poll(): Promise<void> {
  clearTimeout(polling);
  const mine = ++round;
  awaited = true;
  const answer = (await get<Status>('/status?without=sites').catch(() => undefined))?.data;
  if (mine !== round) return;
  awaited = false;
  if (access.value === 'denied') {
    status.set(undefined);
    stream?.abort();
    return;
  }
  const wasLive = link.value === 'live';
  if (answer) {
    const first = status.value === undefined;
    status.set(answer);
    lastHeard.set(Date.now());
    if (!first && !wasLive) changes.emit();
    if (holdsStream && !stream && !document.hidden) void follow();
  } else {
    stream?.abort();
  }
  if (answer) link.set(document.hidden ? 'paused' : 'live');
  else link.set('lost');
  polling = setTimeout(poll, document.hidden ? HIDDEN_POLL : POLL);
}

/** The first change shows at once. In a storm the pauses grow, or nobody could read the list. */
function announce(pause = SHORTEST_PAUSE): void {
  unannounced = pausing;
  if (pausing) return;
  pausing = true;
  changes.emit();
  // So that the counts agree with the list. A poll that is under way must be left to time out.
  if (!awaited) void poll();
  setTimeout(() => {
    pausing = false;
    if (unannounced) announce(Math.min(pause * 2, POLL));
  }, pause);
}

/** EventSource cannot send a token. A digest says no more than "read again", so none is parsed. */
async function follow(): Promise<void> {
  const abort = new AbortController();
  stream = abort;
  let opened = false;
  try {
    const response = await request('/events?digest=true', { signal: abort.signal });
    const dated = Date.parse(response.headers.get('date') ?? '') - Date.now();
    skew = Math.abs(dated) > 3000 ? dated : 0;
    const reader = (response.body as ReadableStream<Uint8Array>).getReader();
    opened = true;
    // The first piece is no change, but one may have been missed before the stream opened.
    await reader.read();
    changes.emit();
    while (!(await reader.read()).done) announce();
  } catch {
    // The next poll opens another, and meanwhile the views refresh on their own timers.
  }
  stream = undefined;
  if (opened && !abort.signal.aborted) void poll();
}

function wake(): void {
  if (document.hidden) {
    stream?.abort();
    if (link.value === 'live') link.set('paused');
    return;
  }
  holdsStream = true;
  tabs.postMessage('shown');
  void poll();
}

export function connect(): void {
  tabs.onmessage = (): void => {
    holdsStream = false;
    stream?.abort();
  };
  token.changes.add(() => {
    stream?.abort();
    void poll();
  });
  document.addEventListener('visibilitychange', wake);
  addEventListener('online', poll);
  addEventListener('offline', poll);
  // A laptop that wakes from sleep may tell the page nothing.
  let ticked = Date.now();
  setInterval(() => {
    if (Date.now() - ticked > 10_000 && link.value === 'live') {
      link.set('paused');
      void poll();
    }
    ticked = Date.now();
  }, 1000);
  if (document.hidden) void poll();
  else wake();
}

/** Reads everything again, as after an action. */
export function refresh(): void {
  acted.emit();
  changes.emit();
  void poll();
}
