// Judges a run by what the equipment said and what each manager stored. It imports nothing of the
// product's, and knows only the documented JSON fields and CORBA keys.
import { openSqlite } from '../../src/journal/sqlite.ts';

/** One thing that equipment said: an MQTT message's fields, or a SEL record in hex. */
export interface Statement {
  kind: 'raised' | 'changed' | 'cleared' | 'event';
  resource?: string;
  severity?: string;
  text?: string;
  raw?: string;
}

export interface Said {
  plant: readonly Statement[];
  server: readonly Statement[];
}

export interface Verdict {
  expected: number;
  /** Of what the equipment said, repeats included. */
  stored: number;
  lost: number;
  twice: number;
  outOfOrder: number;
  /** Stored in the equipment's name, and never said. */
  invented: number;
  /** Breaks of the numbering, and corrections that only a loss calls for. */
  irregular: number;
  /** The first few of each. */
  examples: string[];
}

const FAULTS = ['lost', 'twice', 'outOfOrder', 'invented', 'irregular'] as const;

export const isClean = (verdict: Verdict) => FAULTS.every((fault) => verdict[fault] === 0);

class Judgement {
  readonly verdict: Verdict = {
    ...{ expected: 0, stored: 0, examples: [] },
    ...{ lost: 0, twice: 0, outOfOrder: 0, invented: 0, irregular: 0 },
  };

  fault(kind: (typeof FAULTS)[number], what: string) {
    if (++this.verdict[kind] <= 3) this.verdict.examples.push(`${kind}: ${what}`);
  }

  /** One source's statements, which all differ, against what was stored of that source. */
  compare(said: readonly string[], stored: readonly string[]) {
    const places = new Map(said.map((each, place) => [each, place]));
    if (places.size !== said.length) throw new Error('two statements cannot be told apart');
    const seen = new Uint8Array(said.length);
    let furthest = -1;
    for (const each of stored) {
      const place = places.get(each);
      if (place === undefined) this.fault('invented', each);
      else if (seen[place]) this.fault('twice', each);
      else {
        seen[place] = 1;
        if (place < furthest) this.fault('outOfOrder', `${each} after ${said[furthest]}`);
        furthest = Math.max(furthest, place);
      }
    }
    for (const [place, each] of said.entries()) if (!seen[place]) this.fault('lost', each);
    this.verdict.expected += said.length;
    this.verdict.stored += stored.length;
  }
}

const messageKey = ({ kind, resource, severity, text }: Statement) =>
  [kind, resource, severity, text].join(' ');
const recordKey = ({ kind, raw }: Statement) => `${kind} ${raw}`;

/** A line of `trapline manager --json`, which is also how its store keeps it. */
export interface Stored extends Omit<Statement, 'kind'> {
  seq: number;
  epoch: number;
  trapNum: number;
  kind: string;
  type: string;
  source?: string;
  count?: number;
}

/** Reads the file of a manager. */
export function* readStore(file: string): Generator<Stored> {
  const db = openSqlite(file, { readonly: true });
  try {
    const bodies = db.prepare<[], string>('SELECT body FROM notifications ORDER BY seq').pluck();
    for (const body of bodies.iterate()) yield JSON.parse(body);
  } finally {
    db.close();
  }
}

/** Whether a manager has stored a notification with this text or SEL record. */
export function holds(file: string, value: string): boolean {
  const db = openSqlite(file, { readonly: true });
  try {
    const query = 'SELECT 1 FROM notifications WHERE instr(body, ?) ORDER BY seq DESC LIMIT 1';
    return db.prepare(query).get(JSON.stringify(value)) !== undefined;
  } finally {
    db.close();
  }
}

const MANAGERS_OWN = ['site-unreachable', 'site-unconfirmed', 'storage-failed', 'output-failing'];
/** Sources that keep no log, so that only where they end up can be judged. */
const FORGETFUL = ['radio', 'switch'];
/** What the gateway may truly say about its own surroundings during a run. */
const GATEWAYS_OWN = ['source-unreachable', 'manager-unreachable', 'storage-failed', 'disk-full'];

/** With `twoPaths` each notification has the trapNum of the path that was first. */
export function judgeStore(said: Said, store: Iterable<Stored>, twoPaths = false): Verdict {
  const judgement = new Judgement();
  const plant: string[] = [];
  const server: string[] = [];
  let [seq, trapNum, epoch] = [0, 0, 0];
  for (const row of store) {
    const irregular = (why: string) =>
      judgement.fault('irregular', `${why}: ${JSON.stringify(row)}`);
    if (row.seq !== seq + 1) irregular(`seq follows ${seq}`);
    seq = row.seq;
    if (row.trapNum === 0) {
      if (!MANAGERS_OWN.includes(row.type)) irregular('a line-up had to correct this');
      continue;
    }
    epoch ||= row.epoch;
    if (row.epoch !== epoch) irregular('the epoch changed');
    if (row.trapNum !== trapNum + 1 && !twoPaths) irregular(`trapNum follows ${trapNum}`);
    trapNum = row.trapNum;
    if (row.kind === 'listRebuilt') {
      if (trapNum !== 1 || row.count !== 0) irregular('the list was rebuilt');
    } else if (row.resource?.startsWith('plant/')) plant.push(messageKey(row as Statement));
    else if (!GATEWAYS_OWN.includes(row.type) && !FORGETFUL.includes(row.source ?? ''))
      server.push(recordKey({ raw: row.text, ...row } as Statement));
  }
  judgement.compare(said.plant.map(messageKey), plant);
  judgement.compare(said.server.map(recordKey), server);
  return judgement.verdict;
}

/** The plant's resources for which a list of active alarms differs from what was said last. */
export function judgeList(
  said: readonly Statement[],
  list: readonly Omit<Statement, 'kind'>[],
): string[] {
  const active = new Map<string | undefined, string>();
  for (const { kind, resource, severity, text } of said) {
    if (kind === 'cleared') active.delete(resource);
    else if (kind !== 'event') active.set(resource, `${severity} ${text}`);
  }
  const wrong: string[] = [];
  for (const { resource, severity, text } of list) {
    if (!resource?.startsWith('plant/')) continue;
    if (active.get(resource) !== `${severity} ${text}`) wrong.push(resource);
    active.delete(resource);
  }
  return [...wrong, ...Array.from(active.keys(), String)];
}

/** A pushed event: its type, id, object, severity and text. */
export interface Push {
  type: string;
  a: number;
  e: string;
  h?: number;
  j?: string;
}

const IRP_KINDS: Record<string, Statement['kind']> = { x1: 'raised', x2: 'changed', x5: 'cleared' };
const IRP_SEVERITIES = ['', 'indeterminate', 'critical', 'major', 'minor', 'warning', 'cleared'];

/**
 * A push whose reply was lost comes again, so the consumer stores an id once. That is sound only if
 * the id always means the same event, which is checked too. Stateless events are never pushed.
 */
export function judgePushes(said: Said, pushes: Iterable<Push>): Verdict {
  const judgement = new Judgement();
  const meanings = new Map<number, string>();
  const plant: string[] = [];
  const server: string[] = [];
  let highest = 0;
  for (const { type, a: id, e: object, h = 0, j: text } of pushes) {
    if (id === 0 && type === 'x7') continue;
    const meaning = [type, object, h, text].join(' ');
    const earlier = meanings.get(id);
    if (earlier !== undefined) {
      if (earlier !== meaning)
        judgement.fault('irregular', `id ${id} was ${earlier}, then ${meaning}`);
      continue;
    }
    meanings.set(id, meaning);
    if (id < highest) judgement.fault('irregular', `id ${id} first came after ${highest}`);
    highest = Math.max(highest, id);
    const kind = IRP_KINDS[type];
    const resource = object.split(',Resource=')[1];
    if (kind && resource?.startsWith('plant/')) {
      plant.push(messageKey({ kind, resource, severity: IRP_SEVERITIES[h], text }));
    } else if (kind && resource?.startsWith('server/')) server.push(`${kind} ${server.length}`);
  }
  const changes = (all: readonly Statement[]) => all.filter(({ kind }) => kind !== 'event');
  judgement.compare(changes(said.plant).map(messageKey), plant);
  // A push has no SEL record, so the supply's changes are told apart by their place alone.
  judgement.compare(
    changes(said.server).map(({ kind }, place) => `${kind} ${place}`),
    server,
  );
  return judgement.verdict;
}
