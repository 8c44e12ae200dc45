import * as z from 'zod';
import { alarmSchema } from '../../alarms/json.ts';
import type { AlarmService } from '../../alarms/service.ts';
import { choice, integer, list, text } from '../../config/values.ts';
import { type Route, route } from '../../http/route.ts';
import type { Alarm } from '../../model/alarm.ts';
import { type Clock, sleep } from '../../model/clock.ts';
import { SEVERITIES, severityRank } from '../../model/severity.ts';

const STATES = ['active', 'unacknowledged', 'shelved', 'cleared'] as const;

// After a page took t to make, the next waits for this many t: pages get about 2% of a core.
const REST_FACTOR = 50;
const LONGEST_REST = 1000;

const pageQuery = z.strictObject({
  state: choice(STATES).prefault('active'),
  severity: list(choice(SEVERITIES)).optional(),
  source: text().optional().describe("A source's name"),
  search: text({ min: 0, max: 200 })
    .optional()
    .describe('Words that must all be in the source, resource, type, qualifier or text'),
  sort: choice(['severity', 'newest']).prefault('severity'),
  offset: integer({ min: 0 }).prefault(0),
  limit: integer({ min: 1, max: 500 }).prefault(50),
});
type PageQuery = z.output<typeof pageQuery>;

const pageSchema = z.object({
  total: z.int().describe('How many alarms the query finds'),
  states: z.record(z.enum(STATES), z.int()).describe('How many each state would find'),
  severities: z.record(z.enum(SEVERITIES), z.int()).describe('How many each severity would find'),
  alarms: z.array(
    alarmSchema.extend({
      root: alarmSchema.pick({ source: true, resource: true, text: true }).optional(),
    }),
  ),
});
export type AlarmPage = z.output<typeof pageSchema>;

function zeros<Key extends string>(keys: readonly Key[]): Record<Key, number> {
  return Object.fromEntries(keys.map((key) => [key, 0])) as Record<Key, number>;
}

function finder({ source, search = '' }: PageQuery): (alarm: Alarm) => boolean {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  return (alarm) => {
    if (source !== undefined && alarm.source !== source) return false;
    if (words.length === 0) return true;
    const all =
      `${alarm.source} ${alarm.resource} ${alarm.type} ${alarm.qualifier} ${alarm.text}`.toLowerCase();
    return words.every((word) => all.includes(word));
  };
}

function pageOf(alarms: AlarmService, query: PageQuery): AlarmPage {
  const finds = finder(query);
  const [states, severities] = [zeros(STATES), zeros(SEVERITIES)];
  // Worst first and the shelved last. Only the ranks that reach the page need sorting.
  const ranks: Alarm[][] = Array.from({ length: SEVERITIES.length + 1 }, () => []);
  // An alarm is in the state that is asked for if it adds to that state's count.
  let counted = 0;
  for (const alarm of alarms.all.values()) {
    if (!finds(alarm)) continue;
    const active = !alarm.cleared;
    const shelved = active && alarms.holdOf(alarm.id)?.by === 'shelf';
    const unacknowledged = active && !shelved && alarm.operatorState === 'none';
    if (active) states.active++;
    else states.cleared++;
    if (shelved) states.shelved++;
    if (unacknowledged) states.unacknowledged++;
    if (states[query.state] === counted) continue;
    counted++;
    severities[alarm.severity]++;
    if (query.severity && !query.severity.includes(alarm.severity)) continue;
    const rank = shelved && query.state === 'active' ? 0 : severityRank(alarm.severity);
    ranks[query.sort === 'severity' ? SEVERITIES.length - rank : 0]?.push(alarm);
  }
  const page: Alarm[] = [];
  let total = 0;
  for (const rank of ranks) {
    const [from, to] = [query.offset - total, query.offset + query.limit - total];
    total += rank.length;
    if (to <= 0 || from >= rank.length) continue;
    rank.sort((a, b) => b.changedAt - a.changedAt || b.id - a.id);
    page.push(...rank.slice(Math.max(0, from), to));
  }
  const rows = page.map((alarm) => {
    const root = alarm.rootCause === undefined ? undefined : alarms.all.get(alarm.rootCause);
    return {
      ...alarms.json(alarm),
      root: root && { source: root.source, resource: root.resource, text: root.text },
    };
  });
  return { total, states, severities, alarms: rows };
}

/** What the console lists. Consoles that ask the same during a rest share one answer, made after it. */
export function alarmPageRoute(alarms: AlarmService, clock: Clock): Route {
  const waiting = new Map<string, Promise<AlarmPage>>();
  let restUntil = 0;
  const make = (query: PageQuery): AlarmPage => {
    const start = clock.monotonic();
    const page = pageOf(alarms, query);
    const end = clock.monotonic();
    restUntil = Math.min(
      Math.max(restUntil, end) + (end - start) * REST_FACTOR,
      end + LONGEST_REST,
    );
    return page;
  };
  const shared = (query: PageQuery): AlarmPage | Promise<AlarmPage> => {
    const rest = restUntil - clock.monotonic();
    // Resting is for the sake of the intake, and a quiet site has none to protect.
    const busy = Math.abs(clock.now() - (alarms.lastChanged ?? 0)) < 100;
    if (rest <= 0 || !busy) return make(query);
    const key = JSON.stringify(query);
    const answer =
      waiting.get(key) ??
      sleep(clock, rest).then(() => {
        waiting.delete(key);
        return make(query);
      });
    waiting.set(key, answer);
    return answer;
  };
  return route({
    method: 'GET',
    path: '/alarms/page',
    summary: 'One page of the alarm list, searched and sorted, with counts',
    query: pageQuery,
    result: pageSchema,
    handle: ({ query }) => shared(query),
  });
}
