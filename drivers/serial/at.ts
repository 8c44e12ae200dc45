/** Replies and unsolicited lines of 3GPP TS 27.007. */
import type { Engine } from '../../src/profiles/engine.ts';
import type { LineDecoder } from '../kit/line-splitter.ts';

/** Circuit-switched, GPRS, LTE and 5G registration. */
const DOMAIN = /\+(CREG|CGREG|CEREG|C5GREG)\b/i;
/** Home or roaming: in full, for SMS only, or with CSFB not preferred (section 7.2). */
const REGISTERED = new Set([1, 5, 6, 7, 9, 10]);
/** Denied, emergency only, searching: the statuses that tell an engineer most come first. */
const MOST_TELLING = [3, 8, 2];
const DENIED = 3;
const LARGEST_STATUS = 11;
const LARGEST_MODE = 7;
/** In +CESQ: no such radio is in use. */
const NOT_MEASURED = 255;

/** Splits at commas outside quotes. Quotes are kept. */
function splitValues(text: string): string[] {
  const values = [''];
  let quoted = false;
  for (const character of text) {
    if (character === '"') quoted = !quoted;
    if (character === ',' && !quoted) values.push('');
    else values[values.length - 1] += character;
  }
  return values.map((value) => value.trim());
}

/**
 * A reply is `mode,status[,area,cell...]` and an unsolicited line `status[,area,cell...]`. The
 * second value tells them apart: an area code is quoted, empty, or has four or more digits.
 */
export function registrationOf(
  values: readonly string[],
): { status: number; reply: boolean } | undefined {
  const [first = '', second = '', third = ''] = values;
  if (!/^\d{1,4}$/.test(first)) return undefined;
  // Four digits are a padded status if nothing follows, or if the true area code does, in quotes.
  const padded = /^\d{4}$/.test(second) && (values.length === 2 || third.startsWith('"'));
  const couldBeStatus = (padded || /^\d{1,3}$/.test(second)) && Number(second) <= LARGEST_STATUS;
  // A reply gives area and cell together, so three bare values have an area without its padding.
  const unpaddedArea = values.length === 3 && /^[\da-f]+$/i.test(third);
  const reply = couldBeStatus && !unpaddedArea && Number(first) <= LARGEST_MODE;
  return { status: Number(reply ? second : first), reply };
}

/**
 * The levels of +CESQ (section 8.69) in LTE's steps, which 5G's continue downwards. With both, LTE
 * carries the connection. `radio` is the newest kind that is measured.
 */
function levelsOf(values: readonly string[]): Record<string, unknown> {
  const step = (at: number, shift = 0): number | undefined => {
    const value = /^\d+$/.test(values[at] ?? '') ? Number(values[at]) : NOT_MEASURED;
    return value >= (at === 0 ? 99 : NOT_MEASURED) ? undefined : value + shift;
  };
  if (step(5) !== undefined) return { radio: '4G', rsrp: step(5), rsrq: step(4) };
  if (step(7) !== undefined) return { radio: '5G', rsrp: step(7, -16), rsrq: step(6, -47) };
  if (step(2) !== undefined) return { radio: '3G' };
  return { radio: step(0) === undefined ? 'none' : '2G', rsrq: step(4) };
}

function domainAskedBy(command: string): string | undefined {
  return command.endsWith('?') ? DOMAIN.exec(command)?.[1]?.toUpperCase() : undefined;
}

/** Gives the profile each line's `response` and values, and one verdict on registration. */
export class AtDecoder implements LineDecoder {
  readonly #engine: Engine;
  readonly #finished: (() => void) | undefined;
  readonly #domains = new Map<string, { status: number; answers: boolean }>();
  /** The mode in each domain's latest reply. */
  readonly #modes = new Map<string, number>();
  #reset = false;
  #command = '';
  /** The level in the latest +CSQ. */
  #csq: string | undefined;
  /** No domain may be judged alone while others have yet to be asked. */
  #surveyed: boolean;

  /** `finished` is called at each final result. Without it the lines are a capture. */
  constructor(engine: Engine, finished?: () => void) {
    this.#engine = engine;
    this.#finished = finished;
    this.#surveyed = finished === undefined;
  }

  sent(command: string): void {
    this.#command = command;
  }

  /** The command failed or timed out. */
  unanswered(command: string): void {
    // A domain that used to answer no longer vouches for the modem.
    const name = domainAskedBy(command) ?? '';
    if (this.#domains.get(name)?.answers) this.#domains.delete(name);
    this.#engine.offer({ text: '', fields: { failed: command } });
  }

  /** Whether the modem has lost its settings since the last call, as a restart on a UART leaves no other sign. */
  takeReset(): boolean {
    const reset = this.#reset;
    this.#reset = false;
    return reset;
  }

  /** Every domain has been asked. */
  endOfPoll(): void {
    this.#surveyed = true;
    if (this.#domains.size > 0) this.#judge();
    else this.#engine.offer({ text: '', fields: { failed: 'registration' } });
  }

  line(text: string): void {
    // Found anywhere, since noise or an echo without its line ending may come first.
    const [, response, rest = ''] = /[+^#$%*]([A-Z][A-Z\d_ ]{0,24}):(.*)$/.exec(text) ?? [];
    if (response !== undefined) this.#response(response, splitValues(rest), text);
    else if (/^[^ -~]{0,64}OK$/.test(text)) this.#finish(true);
    else if (/^[^ -~]{0,64}(ERROR|NO CARRIER|COMMAND NOT SUPPORT)$/.test(text)) this.#finish(false);
    else if (/^AT/i.test(text)) {
      if (!this.#finished) this.#command = text;
    } else this.#engine.handle({ text, fields: { line: text, command: this.#command } });
  }

  #response(response: string, values: readonly string[], text: string): void {
    if (DOMAIN.test(`+${response}`)) {
      const found = registrationOf(values);
      if (found?.reply) {
        const mode = Number(values[0]);
        this.#reset ||= mode < (this.#modes.get(response) ?? 0);
        this.#modes.set(response, mode);
      }
      if (found) this.#register(response, found.status, found.reply);
      else this.#engine.reject('malformed', text);
      return;
    }
    if (response === 'CSQ') this.#csq = values[0];
    const numbered = values.map((value, at) => [at + 1, value.replace(/^"(.*)"$/, '$1')]);
    const fields = {
      ...Object.fromEntries(numbered),
      ...(response === 'CESQ' ? { ...levelsOf(values), csq: this.#csq } : {}),
      response,
      line: text,
      command: this.#command,
    };
    if (!/^CM[ES] ERROR$/.test(response)) {
      this.#engine.handle({ text, fields });
      return;
    }
    this.#engine.offer({ text, fields });
    const noNetwork =
      response === 'CME ERROR' && /^(30|no network service)$/i.test(values[0] ?? '');
    const asked = domainAskedBy(this.#command);
    this.#finish(false);
    if (noNetwork && (asked || this.#domains.size === 0)) this.#register(asked ?? 'CREG', 0, true);
  }

  #finish(ok: boolean): void {
    if (!ok) this.unanswered(this.#command);
    this.#command = '';
    this.#finished?.();
  }

  #register(domain: string, status: number, reply: boolean): void {
    const before = this.#domains.get(domain);
    this.#domains.set(domain, { status, answers: reply || before?.answers === true });
    if (!this.#surveyed || (reply && this.#finished && this.#command !== '')) return;
    // The domain that outweighs a loss may have been lost too since the last poll.
    const lost = before !== undefined && REGISTERED.has(before.status) && !REGISTERED.has(status);
    if (this.#judge() && lost && this.#finished) this.#engine.sink.refresh();
  }

  /** Says whether the modem has service. One that is denied data has none, though it could call. */
  #judge(): boolean {
    const statuses = [...this.#domains.values()].map(({ status }) => status);
    const packet = [...this.#domains].flatMap(([name, { status }]) =>
      name === 'CREG' ? [] : status,
    );
    const good = statuses.find((status) => REGISTERED.has(status));
    const denied = packet.includes(DENIED) && !packet.some((status) => REGISTERED.has(status));
    const registered = good !== undefined && !denied;
    const status = registered
      ? good
      : (MOST_TELLING.find((each) => statuses.includes(each)) ?? statuses[0]);
    if (status !== undefined) {
      const fields = {
        response: 'registration',
        status,
        registered,
        callsOnly: denied && good !== undefined,
      };
      this.#engine.offer({ text: '', fields });
    }
    return registered;
  }
}
