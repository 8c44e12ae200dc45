import { EARLIEST_PLAUSIBLE_TIME } from '../../model/clock.ts';
import type { PublishedAlarm } from '../../model/published.ts';
import { timestamp } from '../../model/text.ts';
import { below, HttpReceiver } from '../http-receiver.ts';
import type { AlarmChange, Output, OutputContext } from '../output.ts';
import { TEST_TYPE } from '../own-alarms.ts';
import { headline } from '../wording.ts';
import type { AlertmanagerEntry } from './config.ts';

type Labels = Readonly<Record<string, string>>;

interface Alert {
  labels: Labels;
  annotations: Record<string, string | undefined>;
  startsAt: string;
  endsAt: string;
}

const BATCH = 500;
/** An alert that arrives ended notifies nobody, so a test fires for longer than `group_wait`. */
const TEST_FIRES_FOR = 120_000;
/** Where our clock is not set, any time that we computed might lie in Alertmanager's past. */
const FAR_AHEAD = Date.UTC(2100, 0, 1);

/** Alertmanager holds a state, and forgets it on a restart. The labels are an alert's identity. */
class Alertmanager implements Output<AlarmChange> {
  readonly batchSize = BATCH;
  readonly #entry: AlertmanagerEntry;
  readonly #context: OutputContext;
  readonly #receiver: HttpReceiver;
  /** When the receiver last answered, by its clock and by ours. */
  #heard: { time: number; at: number } | undefined;
  /** The user's labels that the alerts have, once that is settled. */
  #labels: string | undefined;

  constructor(entry: AlertmanagerEntry, context: OutputContext) {
    this.#entry = entry;
    this.#context = context;
    this.#receiver = new HttpReceiver(entry);
  }

  async write(batch: readonly AlarmChange[], signal: AbortSignal): Promise<void> {
    await this.#endUnderOldLabels(signal);
    const post = (): Promise<void> =>
      this.#post(
        batch.flatMap((change) => this.#alertsOf(change)),
        signal,
      );
    const trustedOurClock = !this.#heard;
    await post();
    // By Alertmanager's clock, those may have arrived already ended.
    if (trustedOurClock && this.#heard) await post();
  }

  async retire(held: readonly AlarmChange[], signal: AbortSignal): Promise<void> {
    const why = 'No longer watched: this output of Trapline was removed';
    const alarms = held.flatMap(({ offered }) => offered);
    await this.#post(
      alarms.map((alarm) => this.#ended(alarm, why)),
      signal,
    );
  }

  async close(): Promise<void> {
    this.#receiver.close();
  }

  /** Alertmanager judges `endsAt` by its own clock, so that is the one to go by. */
  #now(): number {
    const { clock } = this.#context;
    return this.#heard ? this.#heard.time + clock.monotonic() - this.#heard.at : clock.now();
  }

  #alertsOf({ state, alarm, offered, ending }: AlarmChange): Alert[] {
    if (state === 'event') return [];
    if (state === 'cleared' && alarm.type === TEST_TYPE && offered.length === 0) {
      return [this.#firing(alarm, TEST_FIRES_FOR)];
    }
    if (state === 'cleared') return offered.map((each) => this.#ended(each, ending?.text));
    const firing = this.#firing(alarm, this.#entry.expiry);
    const identity = JSON.stringify(firing.labels);
    const replaced = offered
      .map((each) => this.#ended(each, `Now ${alarm.severity}: ${alarm.text}`))
      .filter(({ labels }) => JSON.stringify(labels) !== identity);
    return [firing, ...replaced];
  }

  #alert(alarm: PublishedAlarm, endsAt: number, extra: Labels): Alert {
    const { site, resource, severity, source, qualifier } = alarm;
    const raisedAt = Date.parse(alarm.raisedAt);
    const startsAt = Math.min(
      raisedAt >= EARLIEST_PLAUSIBLE_TIME ? raisedAt : Infinity,
      this.#now(),
      endsAt,
    );
    return {
      labels: {
        ...{ alertname: alarm.type, site, resource, severity, alarm_id: String(alarm.id) },
        ...(source && { source }),
        ...(qualifier && { qualifier }),
        ...extra,
      },
      annotations: {
        summary: headline(severity, alarm),
        description: alarm.text,
        advice: alarm.repairAdvice,
        probable_cause: alarm.probableCause,
        event_type: alarm.eventType,
        operator_state: alarm.operatorState,
      },
      // Without a start, Alertmanager takes the end for it.
      startsAt: timestamp(Math.floor(startsAt)),
      endsAt: timestamp(Math.floor(endsAt)),
    };
  }

  #firing(alarm: PublishedAlarm, lasting: number): Alert {
    const now = this.#now();
    const endsAt = now < EARLIEST_PLAUSIBLE_TIME ? FAR_AHEAD : now + lasting;
    return this.#alert(alarm, endsAt, this.#entry.labels);
  }

  #ended(alarm: PublishedAlarm, why: string | undefined, extra = this.#entry.labels): Alert {
    const alert = this.#alert(alarm, this.#now(), extra);
    return { ...alert, annotations: { ...alert.annotations, ended: why } };
  }

  /** After `labels` was changed, nothing else would ever end the alerts that have the old ones. */
  async #endUnderOldLabels(signal: AbortSignal): Promise<void> {
    const { notes, store, offered } = this.#context;
    const labels = JSON.stringify(Object.entries(this.#entry.labels).sort());
    const old = this.#labels ?? notes.get('labels');
    if (old === labels) return;
    if (old !== undefined) {
      const extra = Object.fromEntries(JSON.parse(old));
      await this.#post(
        offered().map((each) => this.#ended(each, 'Relabelled', extra)),
        signal,
      );
    }
    this.#labels = labels;
    // A failing disk must not hold up the alerts; this is written once it works.
    store.commit((tx) => notes.set(tx, 'labels', labels)).catch(() => {});
  }

  async #post(alerts: readonly Alert[], signal: AbortSignal): Promise<void> {
    const { clock } = this.#context;
    const path = below(this.#entry.url.path, '/api/v2/alerts');
    for (let at = 0; at < alerts.length; at += BATCH) {
      const body = JSON.stringify(alerts.slice(at, at + BATCH));
      const time = Date.parse((await this.#receiver.send(path, body, signal)).date ?? '');
      // The header has whole seconds, and so says nothing against a clock that is nearly right.
      const isOff = Math.abs(time - clock.now()) > 5000;
      this.#heard = isOff ? { time, at: clock.monotonic() } : undefined;
    }
  }
}

export function open(entry: AlertmanagerEntry, context: OutputContext): Output<AlarmChange> {
  return new Alertmanager(entry, context);
}

export async function probe(entry: AlertmanagerEntry, signal: AbortSignal): Promise<string> {
  const receiver = new HttpReceiver(entry);
  // An empty list proves the path and the right to post, and changes nothing.
  await receiver
    .send(below(entry.url.path, '/api/v2/alerts'), '[]', signal)
    .finally(() => receiver.close());
  return 'Alertmanager takes alerts';
}
