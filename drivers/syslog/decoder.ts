import type { Details, Observation } from '../../src/model/observation.ts';
import type { Severity } from '../../src/model/severity.ts';
import { LONGEST_NAME, LONGEST_TEXT } from '../../src/profiles/actions.ts';
import { eventTypeOf, probableCauseOf, severityOf } from '../../src/profiles/convert.ts';
import type { Engine } from '../../src/profiles/engine.ts';
import { textOf } from '../kit/text.ts';
import { LEVELS } from './config.ts';
import { levelOf, parseSyslog, type SyslogMessage } from './parse.ts';
import { sieveOf } from './sieve.ts';

export const EVENT_TYPE = 'syslog';

/** By level, as RFC 5674 pairs them in section 2. */
const SEVERITY_OF_LEVEL: readonly Severity[] = [
  'critical',
  'critical',
  'major',
  'minor',
  'warning',
];

const FACILITIES = [
  ...[
    'kern',
    'user',
    'mail',
    'daemon',
    'auth',
    'syslog',
    'lpr',
    'news',
    'uucp',
    'cron',
    'authpriv',
    'ftp',
  ],
  ...[
    'ntp',
    'audit',
    'alert',
    'clock',
    ...[0, 1, 2, 3, 4, 5, 6, 7].map((number) => `local${number}`),
  ],
];

const NOT_ASCII = /[\x80-\xff]/;

function decodeBytes(raw: string): string {
  if (!NOT_ASCII.test(raw)) return raw;
  const bytes = Buffer.from(raw, 'latin1');
  return textOf(bytes) ?? bytes.toString();
}

/** Decides what each message becomes: RFC 5674's alarm, what a rule makes of it, an event, or nothing. */
export class SyslogDecoder {
  readonly #engine: Engine;
  readonly #leastLevel: number;
  readonly #sieve: RegExp;

  /** A message that no rule fits is an event up to the level with the number `leastLevel`. */
  constructor(engine: Engine, leastLevel: number) {
    this.#engine = engine;
    this.#leastLevel = leastLevel;
    this.#sieve = sieveOf(engine.profile.rules, ['[alarm']);
  }

  /** `raw` has one character for each byte. False if the message means nothing here. */
  decode(raw: string, sender: string): boolean {
    const severe = levelOf(raw) <= this.#leastLevel;
    if (!severe && !this.#sieve.test(raw)) return false;
    const message = parseSyslog(decodeBytes(raw));
    const host = (message.host ?? sender).slice(0, LONGEST_NAME);
    if (this.#takeAlarm(message, host) || this.#applyRules(message, host, sender)) return true;
    if (!severe) return false;
    const { app, level, text } = message;
    this.#engine.sink.observation(
      {
        kind: 'event',
        resource: host,
        type: EVENT_TYPE,
        ...(app ? { qualifier: app.slice(0, LONGEST_NAME) } : {}),
        severity: SEVERITY_OF_LEVEL[level] ?? 'indeterminate',
        text: text.slice(0, LONGEST_TEXT) || 'An empty message',
      },
      true,
    );
    return true;
  }

  #applyRules(message: SyslogMessage, host: string, sender: string): boolean {
    const { app, procid, msgid, data, text } = message;
    const fields = {
      line: text,
      host,
      sender,
      app,
      procid,
      msgid,
      data,
      facility: FACILITIES[message.facility],
      level: LEVELS[message.level],
      severity: SEVERITY_OF_LEVEL[message.level] ?? 'indeterminate',
    };
    if (this.#engine.offer({ text, fields })) return true;
    // A profile for a console knows no tags, and what was taken for one may begin its line.
    if (app === undefined || this.#engine.profile.protocol !== 'lines') return false;
    const line = `${app}: ${text}`;
    return this.#engine.offer({ text: line, fields: { ...fields, line } });
  }

  /** RFC 5674. Hosts name their resources alike, so the host tells their alarms apart. */
  #takeAlarm({ data, text }: SyslogMessage, host: string): boolean {
    const alarm = data?.alarm;
    if (!alarm) return false;
    const { resource, probableCause: cause, perceivedSeverity = '' } = alarm;
    if (!resource || !cause) {
      this.#engine.count('malformed', `its alarm data lacks resource or probableCause: ${text}`);
      return false;
    }
    const probableCause = probableCauseOf(cause);
    const eventType = eventTypeOf(alarm.eventType);
    const key = {
      resource: resource.slice(0, LONGEST_NAME),
      type: probableCause ?? cause.slice(0, LONGEST_NAME),
      qualifier: host,
      text: text.slice(0, LONGEST_TEXT) || cause.slice(0, LONGEST_TEXT),
    };
    const details: Details = {
      ...(probableCause && { probableCause }),
      ...(eventType && { eventType }),
    };
    const severity = severityOf(perceivedSeverity) ?? 'indeterminate';
    const observation: Observation =
      severity === 'cleared'
        ? { kind: 'clear', ...key }
        : { kind: 'raise', ...key, severity, ...details };
    this.#engine.report(observation);
    return true;
  }
}
