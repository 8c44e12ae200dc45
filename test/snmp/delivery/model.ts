import { seededRandom } from '../../../src/demo/lossy-link.ts';
import type { Alarm } from '../../../src/model/alarm.ts';
import type { FeedEntry } from '../../../src/model/feed.ts';
import type { Severity } from '../../../src/model/severity.ts';
import type { Flight, WindowSettings } from '../../../src/snmp/delivery/flight.ts';
import type { Bundler } from '../../../src/snmp/delivery/loader.ts';
import { Window } from '../../../src/snmp/delivery/window.ts';

export const DEFAULTS: WindowSettings = {
  window: 32,
  reorders: false,
  timeout: 1000,
  tries: 5,
  probe: 30_000,
};

/** The journal, as plainly as it can be said. An alarm id of 0 is an event. */
export class ModelBacklog {
  alarms: number[] = [];
  /** Of each entry: whether it leaves its alarm active. */
  active: boolean[] = [];
  reported = new Map<number, Alarm>();
  confirmed = new Set<number>();
  confirmedThrough = 0;
  get last() {
    return this.alarms.length;
  }
  /** Raises the alarm, or clears it if it is active. */
  toggle(id: number, severity: Severity = 'major') {
    this.alarms.push(id);
    if (id !== 0 && !this.reported.delete(id)) this.reported.set(id, { severity } as Alarm);
    this.active.push(this.reported.has(id));
  }
  isConfirmed = (position: number) =>
    position <= this.confirmedThrough || this.confirmed.has(position);
  confirm(through: number, one = 0) {
    this.confirmedThrough = Math.max(this.confirmedThrough, through);
    this.confirmed.add(one);
    while (this.confirmed.has(this.confirmedThrough + 1)) this.confirmedThrough++;
  }
  read(from: number, limit: number) {
    return this.outline(from, limit).map((_, at) => ({ position: from + at }) as FeedEntry);
  }
  outline(from: number, limit: number) {
    return this.alarms.slice(from - 1, from - 1 + limit).map((alarmId, at) => ({
      alarmId,
      raises: this.active[from - 1 + at] === true,
      voids: false,
    }));
  }
}

/** Its payload lists the positions that are outdated. */
export const bundlerOf = (size: number): Bundler => ({
  wanted: size + 1,
  pack(entries, isOutdated) {
    const outdated = entries
      .slice(0, size)
      .flatMap(({ position }) => (isOutdated(position) ? position : []));
    const payload = Buffer.from(JSON.stringify(outdated).padEnd(1100));
    return { count: Math.min(size, entries.length), payload };
  },
});

export const positionsOf = (flights: Flight[]) => flights.flatMap(({ positions }) => positions);

export interface Schedule {
  seed: number;
  settings: WindowSettings;
  count: number;
  loss: number;
  delay: number;
  /** How long a datagram occupies the link, while others queue. */
  transit?: number;
  /** Restarts of either end, and entries that retention drops. */
  mishaps?: boolean;
  /** They take each other's place, each with an empty store. */
  managers?: ('stock' | 'ours')[];
}

function check(holds: boolean, rule: string) {
  if (!holds) throw new Error(`broken: ${rule}`);
}

/** Emits in order, and keeps a list that takes no older state over a newer one. */
class ModelManager {
  readonly stored = new Set<number>();
  readonly list = new Map<number, { position: number; active: boolean }>();
  through = 0;
  run: number;
  readonly kind: string;
  constructor(kind: string, run: number) {
    this.kind = kind;
    this.run = run;
  }
  take(backlog: ModelBacklog, positions: number[], outdated: number[], acked: number) {
    for (const position of positions) {
      const [id, active] = [backlog.alarms[position - 1]!, backlog.active[position - 1]!];
      const hidden = active && outdated.includes(position);
      if (!hidden && position > (this.list.get(id)?.position ?? 0))
        this.list.set(id, { position, active });
      this.stored.add(position);
    }
    const emitted = [];
    for (; this.through < acked || this.stored.has(this.through + 1); this.through++)
      if (this.stored.has(this.through + 1)) emitted.push(this.through + 1);
    return emitted;
  }
}

/** Runs a schedule to its end, checking every send against the rules. */
export function simulate(schedule: Schedule) {
  const { seed, settings, count, loss, delay, transit, mishaps, managers = ['stock'] } = schedule;
  const random = seededRandom(seed);
  const backlog = new ModelBacklog();
  const shown = new Set<number>();
  const dropped = new Set<number>();
  const events: { at: number; run: () => void }[] = [];
  const open = () => new Window(backlog, settings, () => bundlerOf(5), random);
  let window = open();
  let manager = new ModelManager(managers[0]!, 0);
  let sent = new Set<number>();
  let [now, downUntil, sends, linkFreeAt, bundles] = [0, 0, 0, 0, 0];
  const at = (time: number, run: () => void) => void events.push({ at: time, run });
  const carry = (deliver: () => void) => {
    if (random() < loss) return;
    for (let copies = random() < 0.1 ? 2 : 1; copies > 0; copies--)
      at(now + delay * (1 + random()), deliver);
  };
  const receive = (flight: Flight, acked: number, sentAt: number, sender: Window) => {
    const { kind, run } = manager;
    if (now < downUntil || (flight.payload && kind === 'stock')) return;
    const positions = positionsOf([flight]);
    const emitted = manager.take(
      backlog,
      positions,
      JSON.parse(flight.payload?.toString() ?? '[]'),
      acked,
    );
    for (const position of kind === 'stock' ? positions : emitted) shown.add(position);
    // Of the stock managers, even seeds confirm as the first release does, and odd ones as a hook.
    const through = kind === 'ours' || seed % 2 === 0 ? manager.through : 0;
    carry(() => {
      if (kind === 'ours' && sender !== window) return;
      backlog.confirm(through, kind === 'ours' ? 0 : positions[0]);
      window.confirmed(now, kind === 'ours' ? { managerRun: run, positions, sentAt } : undefined);
    });
  };
  const checkSingle = (position: number) => {
    const overtakes = settings.window > 1 && (settings.overtake ?? managers.includes('ours'));
    for (let earlier = backlog.confirmedThrough + 1; earlier < position; earlier++) {
      if (backlog.isConfirmed(earlier)) continue;
      const id = backlog.alarms[earlier - 1];
      const same = id !== 0 && id === backlog.alarms[position - 1];
      check(sent.has(earlier) || (overtakes && !same), 'no trap is passed over');
      check(settings.reorders || !same, 'a clear waits for its raise');
    }
  };
  const severities = ['warning', 'critical', 'minor'] as const;
  for (let n = 0; n < count; n++) {
    const id = Math.floor(random() * 6);
    at(random() * 3000, () => backlog.toggle(id, severities[id % 3]));
  }
  for (const [turn, kind] of [...managers.entries()].slice(1)) {
    at(turn * 2000 * (1 + random()), () => {
      manager = new ModelManager(kind, turn);
    });
  }
  for (let n = 0; mishaps && n < 3; n++) {
    at(random() * 8000, () => {
      // The gateway loses power, and with it the confirmations that were not flushed.
      backlog.confirmed.clear();
      window = open();
      sent = new Set();
    });
    at(random() * 8000, () => {
      downUntil = now + random() * 60_000;
      manager.run += 100;
    });
    at(random() * 30_000, () => {
      const through = Math.min(backlog.last, backlog.confirmedThrough + 2);
      dropped.add(through).add(through - 1);
      backlog.confirm(through);
    });
  }
  while (backlog.confirmedThrough < count) {
    const due = window.poll(now);
    check(!window.idle || positionsOf(due).length <= 1, 'an idle manager gets one trap at a time');
    check(due.length <= settings.window + Number(window.bundles), 'the window holds');
    for (const flight of due) {
      const positions = positionsOf([flight]);
      check(!positions.every(backlog.isConfirmed), 'only what is missing is sent');
      check(!window.idle || positions[0] === backlog.confirmedThrough + 1, 'a probe is the oldest');
      check(!flight.payload || managers.includes('ours'), 'bundles go only to who asks');
      if (flight.payload) bundles++;
      else if (!sent.has(positions[0]!)) checkSingle(positions[0]!);
      for (const position of positions) sent.add(position);
      sends++;
      const [acked, sentAt, sender] = [backlog.confirmedThrough, now, window];
      const send = () => carry(() => receive(flight, acked, sentAt, sender));
      linkFreeAt = Math.max(linkFreeAt, now) + (transit ?? 0);
      if (transit) at(linkFreeAt, send);
      else send();
    }
    check(window.deadline > now, 'the deadline lies ahead');
    let next = -1;
    events.forEach((each, index) => {
      if (each.at <= (next < 0 ? window.deadline : events[next]!.at)) next = index;
    });
    const [event] = next < 0 ? [] : events.splice(next, 1);
    now = event?.at ?? window.deadline;
    check(now < Infinity && sends < 20_000, 'it comes to an end');
    event?.run();
  }
  for (let position = 1; position <= count; position++)
    check(shown.has(position) || dropped.has(position), 'none is lost');
  for (let id = 1; id < 6 && managers.length === 1 && dropped.size === 0; id++)
    check(
      (manager.list.get(id)?.active ?? false) === backlog.reported.has(id),
      'the list ends right',
    );
  return { elapsed: now, sends, bundles };
}
