import { formatEndpoint } from '../model/endpoint.ts';
import type { Transaction } from '../model/storage.ts';
import { OWN_ALARMS } from './notification.ts';
import { idsOf, type LedgerParts, type Sequencer, VOIDED } from './sequencer.ts';
import {
  type Box,
  boxOf,
  type Identity,
  MOST_BOXES,
  type Site,
  sameIdentity,
  streamsOf,
} from './site.ts';
import { hasGoneBack, newStream, type Route, type Stream } from './stream.ts';

/** Who is heard, and by which of its `managers` entries. */
export interface Speaker extends Identity, Route {}

const MOST_FORMER = 16;
const MOST_PATHS = 8;
const REUSED =
  'The site went back to an old copy of its state, so notifications may be missing or doubled; run "trapline backup" there and start it from that copy';

/** Keeps track of which boxes speak for a site, and by which paths. */
export class Boxes {
  readonly #parts: LedgerParts;
  readonly #sequencer: Sequencer;

  constructor(parts: LedgerParts, sequencer: Sequencer) {
    this.#parts = parts;
    this.#sequencer = sequencer;
  }

  /** Undefined for a box that is not admitted. */
  streamOf(tx: Transaction, site: Site, speaker: Speaker): Stream | undefined {
    const box = site.record.boxes.find((each) => sameIdentity(each, speaker));
    if (!box) return undefined;
    const { managerIndex } = speaker;
    const known = site.record.streams.find(
      (each) => each.slot === box.slot && each.managerIndex === managerIndex,
    );
    return known ?? this.#join(tx, site, box, speaker);
  }

  /** Takes a box in: in place of the one in slot `replaces`, or else beside the others. False if full. */
  admit(tx: Transaction, site: Site, speaker: Speaker, replaces: number | undefined): boolean {
    const record = this.#parts.sites.edit(tx, site);
    if (record.boxes.some((box) => sameIdentity(box, speaker))) return true;
    const { epoch, run } = speaker;
    const old = record.boxes.find(({ slot }) => slot === replaces);
    if (!old && record.boxes.length >= MOST_BOXES) return false;
    record.formerBoxes = record.formerBoxes.filter((each) => !sameIdentity(each, speaker));
    if (old?.epoch === epoch) this.#restart(tx, site, old, speaker);
    else {
      if (old) this.#drop(tx, site, old, VOIDED);
      let slot = 0;
      while (record.boxes.some((box) => box.slot === slot)) slot++;
      const box = { slot, epoch, run, events: [0] };
      record.boxes.push(box);
      this.#join(tx, site, box, speaker);
      if (old)
        this.#parts.emitter.setOwnAlarm(
          tx,
          site,
          'numbers-reused',
          false,
          'The site has a new epoch',
        );
    }
    this.noteRoutes(tx, site);
    return true;
  }

  /** Gives up one of several boxes. */
  retire(tx: Transaction, site: Site, slot: number, why: string): void {
    const box = site.record.boxes.find((each) => each.slot === slot);
    if (!box || site.record.boxes.length < 2) return;
    this.#drop(tx, site, box, `Reported by a box that ${why}`);
    this.noteRoutes(tx, site);
  }

  /** Gives up one of a box's several paths. */
  leave(tx: Transaction, site: Site, stream: Stream): void {
    if (!site.record.streams.includes(stream) || streamsOf(site, stream).length < 2) return;
    this.#end(tx, site, [stream]);
    // Without orders, versions are counted differently on one path and on several.
    if (!boxOf(site, stream).run)
      this.#parts.alarms.forgetVersions(tx, site, idsOf(site, stream.slot));
    this.noteRoutes(tx, site);
  }

  /** Makes requests go by this stream. */
  prefer(tx: Transaction, site: Site, stream: Stream): void {
    if (site.record.streams.indexOf(stream) < 1) return;
    const record = this.#parts.sites.edit(tx, site);
    record.streams = [stream, ...record.streams.filter((each) => each !== stream)];
    this.noteRoutes(tx, site);
  }

  /** The box's state was put back by hand, with its epoch, so its numbers will be used again. */
  rewind(tx: Transaction, site: Site, stream: Stream, acked: number): void {
    const { sites, alarms, unapplied, emitter } = this.#parts;
    const paths = streamsOf(site, stream);
    for (const path of paths) this.#sequencer.flush(tx, site, path);
    for (const path of paths) unapplied.deleteAfter(tx, site, path, path === stream ? acked : 0);
    // Its other paths have gone back too, and are taken as new.
    this.#setStreams(
      tx,
      site,
      site.record.streams.filter((each) => each === stream || !paths.includes(each)),
    );
    alarms.forgetVersions(tx, site, idsOf(site, stream.slot));
    Object.assign(stream, newStream(stream.epoch, stream.slot, stream), {
      applied: acked,
      acked,
      last: acked,
    });
    boxOf(site, stream).events = [0];
    sites.edit(tx, site).lineUpsWanted++;
    emitter.setOwnAlarm(tx, site, 'numbers-reused', true, REUSED);
    this.noteRoutes(tx, site);
  }

  /** Call when the streams or their routes have changed. */
  noteRoutes(tx: Transaction, site: Site): void {
    const { sites, alarms, emitter } = this.#parts;
    const record = sites.edit(tx, site);
    record.root = record.streams[0].root;
    record.contact = record.streams[0].contact;
    if (record.boxes.length < 2) {
      emitter.setOwnAlarm(tx, site, 'site-conflict', false, 'Only one box has this name now');
      return;
    }
    const addresses = record.boxes
      .flatMap((box) => streamsOf(site, box)[0]?.contact ?? [])
      .map(({ address, port }) => formatEndpoint({ host: address, port }));
    const copies = new Set(record.boxes.map(({ epoch }) => epoch)).size < addresses.length;
    const remedy = `give each its own "site"${copies ? ', and each copy a fresh state folder' : ''}`;
    const text = `${addresses.length} boxes claim this name, at ${addresses.join(' and ')}; ${remedy}`;
    const raised = record.conflict
      ? alarms.get(site, OWN_ALARMS['site-conflict'].alarmId)
      : undefined;
    if (raised && raised.text !== text) emitter.restate(tx, site, raised, { text });
    else emitter.setOwnAlarm(tx, site, 'site-conflict', true, text);
  }

  /** The same state runs again, unless it shows itself to be an older copy. */
  #restart(tx: Transaction, site: Site, box: Box, speaker: Speaker): void {
    this.#remember(site, box);
    box.run = speaker.run;
    const paths = streamsOf(site, box);
    const back = hasGoneBack(paths, speaker.run);
    for (const path of paths) path.inherited = back ? Number.MAX_SAFE_INTEGER : path.applied;
    const stream = this.streamOf(tx, site, speaker) as Stream;
    Object.assign(stream, { root: speaker.root, contact: speaker.contact });
  }

  #join(tx: Transaction, site: Site, box: Box, route: Route): Stream {
    const record = this.#parts.sites.edit(tx, site);
    const paths = streamsOf(site, box);
    const former = record.formerStreams.find(
      (each) => each.epoch === box.epoch && each.managerIndex === route.managerIndex,
    );
    const { root, contact } = route;
    // A copy of a box that is in use has the same numbers for other notifications.
    const resumes =
      former && record.boxes.every((each) => each === box || each.epoch !== box.epoch);
    const stream = resumes
      ? { ...former, slot: box.slot, root, contact }
      : newStream(box.epoch, box.slot, route);
    if (!resumes) this.#parts.unapplied.deleteAfter(tx, site, stream, 0);
    stream.joinedAt = paths[0]?.latestTime ?? '';
    if (paths.length === 1 && !box.run)
      this.#parts.alarms.forgetVersions(tx, site, idsOf(site, box.slot));
    record.formerStreams = record.formerStreams.filter((each) => each !== former);
    record.streams.push(stream);
    record.lineUpsWanted++;
    if (paths.length >= MOST_PATHS) this.leave(tx, site, paths.at(-1) as Stream);
    return stream;
  }

  /** The site has no stream until the caller adds one, if this was its only box. */
  #drop(tx: Transaction, site: Site, box: Box, text: string): void {
    const paths = streamsOf(site, box);
    for (const path of paths) this.#sequencer.flush(tx, site, path);
    this.#sequencer.clearReported(tx, site, box.slot, text);
    this.#parts.alarms.erase(tx, site, idsOf(site, box.slot));
    this.#end(tx, site, paths);
    this.#remember(site, box);
    site.record.boxes = site.record.boxes.filter((each) => each !== box);
  }

  #end(tx: Transaction, site: Site, streams: readonly Stream[]): void {
    for (const stream of streams) this.#sequencer.flush(tx, site, stream);
    const { record } = site;
    record.formerStreams = [...streams, ...record.formerStreams].slice(0, MOST_FORMER);
    this.#setStreams(
      tx,
      site,
      record.streams.filter((each) => !streams.includes(each)),
    );
  }

  #setStreams(tx: Transaction, site: Site, streams: Stream[]): void {
    this.#parts.sites.edit(tx, site).streams = streams as [Stream, ...Stream[]];
  }

  #remember({ record }: Site, { epoch, run }: Identity): void {
    record.formerBoxes = [{ epoch, run }, ...record.formerBoxes].slice(0, MOST_FORMER);
  }
}
