import type { ShelfJson } from '../../../alarms/json.ts';
import type { AlarmService } from '../../../alarms/service.ts';
import { describeMatch } from '../../../filters/match.ts';
import type { Alarm } from '../../../model/alarm.ts';
import { SEVERITIES } from '../../../model/severity.ts';
import { timestamp } from '../../../model/text.ts';
import { typeKey } from './alarm-types.ts';
import { type Container, List, yangKey, yangString } from './tree.ts';
import { x733Leaves } from './x733.ts';

const TYPE_KEYS = ['alarm-type-id', 'alarm-type-qualifier'];
const ALARM_KEYS = ['resource', ...TYPE_KEYS];
// In a storm every alarm is related to every other, and the document would grow as their square.
const MOST_RELATED = 16;

/** RFC 8632 has no source in an alarm's key, and a source's name has no "/". */
const resourceOf = ({ source, resource }: Alarm): string => yangKey(`${source}/${resource}`);

function typeLeaves(type: string, qualifier: string): Container {
  const [id, rest] = typeKey(type, qualifier);
  return { 'alarm-type-id': id, 'alarm-type-qualifier': yangKey(rest) };
}

const keyOf = (alarm: Alarm): Container => ({
  resource: resourceOf(alarm),
  ...typeLeaves(alarm.type, alarm.qualifier),
});

/** Text as an XSD regular expression, which is what a `resource-match` is. */
const literal = (text: string): string => yangKey(text).replace(/[\\|.?*+(){}[\]^]/g, '\\$&');
const fromGlob = (glob: string): string =>
  glob
    .split(/([*?])/)
    .map((part) => (part === '*' ? '.*' : part === '?' ? '.' : literal(part)))
    .join('');

/** A list whose key is the time. Changes within one millisecond get further digits, in their order. */
function timed<T extends { time: number }>(
  newestFirst: readonly T[],
  leaves: (change: T) => Container,
): List {
  const seen = new Map<number, number>();
  const entries = newestFirst.toReversed().map((change): Container => {
    const earlier = seen.get(change.time) ?? 0;
    seen.set(change.time, earlier + 1);
    const digits = earlier > 0 ? String(earlier).padStart(6, '0') : '';
    return { time: timestamp(change.time).replace('Z', `${digits}Z`), ...leaves(change) };
  });
  entries.reverse();
  return new List(['time'], () => entries);
}

/** The alarms as they are when the request comes; only their histories are read later. */
class Snapshot {
  readonly listed = new Map<number, Alarm>();
  readonly shelved: [Alarm, string][] = [];
  readonly #alarms: AlarmService;

  constructor(alarms: AlarmService) {
    this.#alarms = alarms;
    for (const alarm of alarms.all.values()) {
      const hold = alarms.holdOf(alarm.id);
      if (hold?.by === 'shelf') this.shelved.push([alarm, hold.name]);
      else this.listed.set(alarm.id, alarm);
    }
  }

  entry(alarm: Alarm, shelf?: string): Container {
    const alarms = this.#alarms;
    let read: ReturnType<AlarmService['history']>;
    const history = (): typeof read => {
      read ??= alarms.history(alarm.id);
      return read;
    };
    const resources = (ids: number[]): string[] => [
      ...new Set(ids.flatMap((id) => alarms.all.get(id) ?? []).map(resourceOf)),
    ];
    const related = (): Alarm[] =>
      alarms
        .relatedTo(alarm.id)
        .slice(0, MOST_RELATED)
        .flatMap((id) => this.listed.get(id) ?? []);
    return {
      ...keyOf(alarm),
      'alt-resource': [yangString(alarm.resource)],
      'related-alarm': () => List.of(ALARM_KEYS, related(), keyOf),
      'impacted-resource': () => resources(alarms.impactedBy(alarm.id)),
      'root-cause-resource': () =>
        resources(alarm.rootCause === undefined ? [] : [alarm.rootCause]),
      ...(shelf === undefined
        ? { 'time-created': () => timestamp(history()?.createdAt ?? alarm.raisedAt) }
        : { 'shelf-name': yangKey(shelf) }),
      'is-cleared': alarm.cleared,
      'last-raised': timestamp(alarm.raisedAt),
      'last-changed': timestamp(Math.max(alarm.changedAt, alarm.operator?.time ?? 0)),
      'perceived-severity': alarm.severity,
      'alarm-text': yangString(alarm.text),
      ...x733Leaves(alarm),
      'status-change': () =>
        timed(history()?.status ?? [], ({ severity, text }) => ({
          'perceived-severity': severity,
          'alarm-text': yangString(text),
        })),
      'operator-state-change': () =>
        timed(history()?.operator ?? [], ({ user, state, text }) => ({
          operator: yangString(user),
          state,
          text: yangString(text) || undefined,
        })),
    };
  }

  summary(): Container {
    const listed = [...this.listed.values()];
    const rows = List.of(['severity'], SEVERITIES, (severity) => {
      const all = listed.filter((alarm) => alarm.severity === severity);
      const count = (cleared: boolean, closed?: boolean): number =>
        all.filter(
          (alarm) => alarm.cleared === cleared && closed !== (alarm.operatorState !== 'closed'),
        ).length;
      return {
        severity,
        total: all.length,
        'not-cleared': count(false),
        cleared: count(true),
        'cleared-not-closed': count(true, false),
        'cleared-closed': count(true, true),
        'not-cleared-closed': count(false, true),
        'not-cleared-not-closed': count(false, false),
      };
    });
    return {
      'alarm-summary': rows,
      'shelves-active': this.shelved.length > 0 ? [null] : undefined,
    };
  }
}

/** Section 4.2: the inventory also lists each qualifier that has appeared at run time. */
function inventoryOf(alarms: AlarmService): List {
  const qualifiers = new Map<string, Set<string>>();
  for (const { type, qualifier } of alarms.all.values()) {
    qualifiers.set(type, (qualifiers.get(type) ?? new Set([''])).add(qualifier));
  }
  const types = alarms
    .inventory()
    .flatMap((type) =>
      [...(qualifiers.get(type.type) ?? [''])].map((qualifier) => ({ ...type, qualifier })),
    );
  return List.of(
    TYPE_KEYS,
    types,
    ({ type, qualifier, sources, clears, severities, description }) => ({
      ...typeLeaves(type, qualifier),
      resource: sources.map((source) => `${literal(source)}/.*`),
      'will-clear': clears,
      'severity-level': severities,
      description: yangString(description),
    }),
  );
}

/** A shelf can match on more than RFC 8632 can say, so the description gives the whole match. */
function shelfOf({ name, match, reason }: ShelfJson): Container {
  const below = match.subtree?.map((root) => `${literal(root.replace(/\/$/, ''))}(/.*)?`);
  const resources = match.resource?.map(fromGlob) ?? below ?? ['.*'];
  const sources = match.source?.map(fromGlob) ?? ['[^/]*'];
  return {
    name: yangKey(name),
    resource: [...new Set(sources.map((source) => `${source}/(${resources.join('|')})`))],
    description: yangString(`${reason ? `${reason}; ` : ''}holds ${describeMatch(match)}`),
  };
}

/** `/ietf-alarms:alarms`, with its configuration, its state or both. */
export function alarmsTree(
  alarms: AlarmService,
  content: 'all' | 'config' | 'nonconfig',
): Container {
  const snapshot = new Snapshot(alarms);
  const shelves = new Map(alarms.shelves().map((shelf) => [shelf.name, shelfOf(shelf)]));
  // A shelved alarm refers to its shelf, which must be there even if it is just being removed.
  for (const [, name] of snapshot.shelved)
    if (!shelves.has(name)) shelves.set(name, { name: yangKey(name) });
  const config =
    shelves.size > 0
      ? { control: { 'alarm-shelving': { shelf: new List(['name'], () => shelves.values()) } } }
      : {};
  if (content === 'config') return config;
  const { listed, shelved } = snapshot;
  const { lastChanged } = alarms;
  return {
    ...(content === 'all' ? config : {}),
    'alarm-inventory': () => ({ 'alarm-type': inventoryOf(alarms) }),
    summary: () => snapshot.summary(),
    'alarm-list': {
      'number-of-alarms': listed.size,
      'last-changed': lastChanged === undefined ? undefined : timestamp(lastChanged),
      alarm: List.of(ALARM_KEYS, [...listed.values()], (alarm) => snapshot.entry(alarm)),
    },
    'shelved-alarms': {
      'number-of-shelved-alarms': shelved.length,
      'shelved-alarm': List.of(ALARM_KEYS, shelved, ([alarm, shelf]) =>
        snapshot.entry(alarm, shelf),
      ),
    },
  };
}
