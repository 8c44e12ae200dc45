/** TL1 output messages (Telcordia GR-831), with the records of GR-833. */
import type { Engine } from '../../src/profiles/engine.ts';
import type { LineDecoder } from '../kit/line-splitter.ts';

const HEADER = /(?:^|\s)\d{2,4}-\d\d-\d\d +\d\d[:-]\d\d[:-]\d\d$/;
/** A header whose source identifier has a space, and so quotes. */
const QUOTED_SOURCE = /^"[^":]*" +[\d :-]+$/;
const AUTONOMOUS =
  /^(?:\*C|\*\*|\*\^?|A\^?|[CI]) *(\d[\w.]{0,19}) +([A-Z]+)(?:[ -]+([A-Z]+))?(?:[ -]+(\w+))?/;
const RESPONSE = /^M +(\w{1,16}) +(COMPLD|DENY|PRTL|DELAY|RTRV)\b/;
const ACKNOWLEDGEMENT = /^(?:IP|PF|OK|NA|NG|RL) +(\w{1,16})$/;
const NAMED = /[:,] *([A-Za-z]\w{0,31})=([^:,]*)/g;
/** What we sent, perhaps after a prompt. */
const ECHO = /^[^"]{0,32}?\b([A-Z]{2,8}(?:-[A-Z\d]{1,12}){1,2}):[^:]*:[^:]*:(\w*)/;

/** Its echo holds the password. */
const isLogin = (line: string): boolean => /^[^"]*?ACT-USER/.test(line);

export interface Tl1Record {
  aid: string;
  aidType: string;
  /** The block after the AID. */
  values: string[];
  /** Values of any block that are written `NAME=VALUE`, by their names in capitals. */
  named: Record<string, string>;
  description: string;
}

/** `"AID,AIDTYPE:VALUES:\"DESCRIPTION\""`, with any comment after it. */
export function parseRecord(line: string): Tl1Record | undefined {
  const opening = line.indexOf('\\"');
  const closing = opening < 0 ? 0 : line.indexOf('\\"', opening + 2);
  const end = line.indexOf('"', closing > 0 ? closing + 2 : 1);
  if (!line.startsWith('"') || end < 0 || closing < 0) return undefined;
  const head = withoutComments(line.slice(1, opening < 0 ? end : opening));
  const colon = head.indexOf(':');
  if (colon < 0) return undefined;
  const [aid = '', aidType = ''] = head.slice(0, colon).split(',');
  const [block = '', ...later] = head
    .slice(colon + 1)
    .replace(/,(\d{1,2}):(\d\d):(\d\d)\b/, ',$1-$2-$3')
    .split(':');
  // Some equipment does not escape the description's quotes, or gives it none.
  const bare =
    opening < 0 && head.endsWith(':') ? /^"([^"]*)""/.exec(line.slice(end))?.[1] : undefined;
  const description = opening < 0 ? (bare ?? later.join(':')) : line.slice(opening + 2, closing);
  const comment = /\/\*(.*?)\*\//.exec(line.slice(0, end))?.[1] ?? '';
  const values = block.split(',').map((value) => value.trim());
  const named = Object.fromEntries(
    Array.from(head.slice(colon).matchAll(NAMED), ([, name = '', value = '']) => [
      name.toUpperCase(),
      value.trim(),
    ]),
  );
  const onlyNamed = opening < 0 && !bare && /^\s*\w+=/.test(description);
  return {
    aid: aid.trim(),
    aidType: aidType.trim(),
    values,
    named,
    description:
      (onlyNamed ? (named.CONDDESCR ?? named.ALMMSG ?? '') : description).trim() || comment.trim(),
  };
}

function withoutComments(text: string): string {
  let rest = text;
  for (let from = rest.indexOf('/*'); from >= 0; from = rest.indexOf('/*', from)) {
    const to = rest.indexOf('*/', from + 2);
    rest = rest.slice(0, from) + (to < 0 ? '' : rest.slice(to + 2));
  }
  return rest;
}

/** What a session wants to know. */
export interface Tl1Listener {
  /** Whether the response with this tag lists present alarms. */
  lists(ctag: string): boolean;
  /** A part of the response, or a promise of it, has come. */
  progress(ctag: string): void;
  /** `code` is COMPLD, DENY or PRTL; `error` is such as PLNA. */
  response(ctag: string, code: string, error: string | undefined): void;
  autonomous(): void;
}

interface Response {
  ctag: string;
  code: string;
  error?: string;
}

interface Autonomous {
  /** Such as `REPT ALM`. */
  verb: string;
  modifier: string;
}

/** Gives the profile each record of an autonomous message or of a list of alarms. */
export class Tl1Decoder implements LineDecoder {
  readonly #engine: Engine;
  readonly #listener: Tl1Listener;
  #message: Response | Autonomous | undefined;
  /** A response that `>` left to be continued. */
  #continued: Response | undefined;
  #inComment = false;
  #atag: number | undefined;
  readonly #echoed: (verb: string, ctag: string) => void;

  constructor(
    engine: Engine,
    listener: Tl1Listener,
    echoed: (verb: string, ctag: string) => void = (): void => {},
  ) {
    this.#engine = engine;
    this.#listener = listener;
    this.#echoed = echoed;
  }

  /** A terminator is not followed by a line ending. */
  endsEarly(byte: number, held: Buffer): boolean {
    if (byte === 0x3e) return held.length <= 8 && held.toString().trim() === '>';
    const text = held.toString('latin1');
    if (isLogin(text) && text.split('"').length % 2 === 0) return false;
    if (this.#inComment ? !text.includes('*/') : text.lastIndexOf('/*') > text.lastIndexOf('*/')) {
      return text.trim() === ';';
    }
    const open = /^[^"/]*"/.test(text) && !/[^\\]"\s*(\/\*.*\*\/\s*)?;$/.test(text.slice(-256));
    return !open;
  }

  line(whole: string): void {
    const echo = ECHO.exec(whole);
    if (echo || isLogin(whole)) {
      if (echo) this.#echoed(echo[1] as string, echo[2] as string);
      return;
    }
    const terminator = whole === '>' || whole.endsWith(';') ? whole.at(-1) : undefined;
    // Noise and the prompt of an acknowledgement can come before a line.
    const text = (terminator ? whole.slice(0, -1) : whole).replace(/^(?:[^ -~]|[< ])+/, '').trim();
    if (text !== '') this.#content(text);
    if (terminator) this.#terminate(terminator === '>');
  }

  #content(text: string): void {
    if ((!text.startsWith('"') || QUOTED_SOURCE.test(text)) && this.#begins(text)) {
      this.#inComment = false;
      // Some elements put the first record on the identifier line.
      const record = this.#message ? text.indexOf(' "') : -1;
      if (record >= 0 && !text.slice(0, record).includes('/*'))
        this.#content(text.slice(record + 1));
      return;
    }
    let rest = text;
    while (this.#inComment || rest.startsWith('/*')) {
      const end = rest.indexOf('*/');
      this.#inComment = end < 0;
      rest = end < 0 ? '' : rest.slice(end + 2).trim();
      if (rest === '') return;
    }
    this.#inComment =
      rest.lastIndexOf('/*') > Math.max(rest.lastIndexOf('*/'), rest.lastIndexOf('"'));
    this.#message ??= rest.startsWith('"') ? this.#continued : undefined;
    const message = this.#message;
    if (!message) {
      this.#engine.count('unmatched', rest);
      if (!/^"[^"]*:/.test(rest)) return;
      // A stray record belongs to a message that noise has broken.
      this.#engine.spoilList();
      this.#engine.sink.refresh();
    } else if ('verb' in message) this.#record(rest, message, false);
    else if (message.code === 'DENY') message.error ??= /^[A-Z]{4}\b/.exec(rest)?.[0];
    else if (this.#listener.lists(message.ctag)) {
      this.#listener.progress(message.ctag);
      this.#record(rest, { verb: 'RTRV ALM', modifier: '' }, true);
    }
  }

  /** Takes a header, an identifier line or an acknowledgement. */
  #begins(text: string): boolean {
    const acknowledged = ACKNOWLEDGEMENT.exec(text)?.[1];
    if (acknowledged !== undefined) {
      this.#listener.progress(acknowledged);
      return true;
    }
    const response = RESPONSE.exec(text);
    const autonomous = AUTONOMOUS.exec(text);
    const header = !this.#inComment && !text.startsWith('/*') && HEADER.test(text);
    if (!response && !autonomous && !header) return false;
    // A list whose terminator was lost may have lost records too.
    if (this.#message && 'ctag' in this.#message) this.#engine.spoilList();
    this.#message = undefined;
    if (response) {
      this.#message = { ctag: response[1] as string, code: response[2] as string };
      this.#listener.progress(this.#message.ctag);
    } else if (autonomous) {
      const [, atag = '', verb, subject, modifier = ''] = autonomous;
      this.#message = { verb: subject ? `${verb} ${subject}` : `${verb}`, modifier };
      this.#listener.autonomous();
      this.#follow(Number.parseInt(atag, 10));
    }
    return true;
  }

  /** Where a tag wraps varies, so a wrap counts as a gap. Related messages share a tag. */
  #follow(atag: number): void {
    const last = this.#atag;
    this.#atag = atag;
    if (last !== undefined && atag !== last && atag !== last + 1) this.#engine.sink.refresh();
  }

  #record(text: string, { verb, modifier }: Autonomous, listed: boolean): void {
    const record = parseRecord(text);
    const isEvent = verb === 'REPT EVT';
    if (!record) {
      if (listed) this.#engine.reject('malformed', text);
      else this.#engine.count('malformed', text);
      // Its tag was in step, so nothing else would show that an alarm was lost.
      if (verb === 'REPT ALM') this.#engine.sink.refresh();
      return;
    }
    const { aid, aidType, values, named, description } = record;
    const placed = values.map((value) => (/^\w+=/.test(value) ? undefined : value));
    const [first, second, third] = isEvent ? [undefined, ...placed] : placed;
    const code = named.NTFCNCDE ?? first;
    const condition = named.CONDTYPE ?? named.ALMTYPE ?? second;
    const effect = named.SRVEFF ?? named.CONDEFF ?? third;
    const fields = {
      ...named,
      ...Object.fromEntries(values.map((value, at) => [at + 1, value])),
      ...{ verb, modifier, code, condition, effect, description, line: text },
      aid: aid || this.#engine.scope.field(['source']),
      aidType: aidType || modifier,
      direction: named.DIRN ?? values.find((value) => value === 'RCV' || value === 'TRMT'),
      location: named.LOCN ?? values.find((value) => value === 'NEND' || value === 'FEND'),
    };
    this.#engine.handle({ text, fields, listed });
  }

  #terminate(continues: boolean): void {
    // After a message, ">" is a prompt.
    const message = this.#message ?? (continues ? this.#continued : undefined);
    this.#message = undefined;
    this.#inComment = false;
    if (!message || 'verb' in message) return;
    const more = continues || message.code === 'DELAY' || message.code === 'RTRV';
    this.#continued = continues ? message : undefined;
    if (!more) this.#listener.response(message.ctag, message.code, message.error);
  }
}

/** For a capture: a response lists alarms unless the echo of its command shows otherwise. */
export function tl1CaptureDecoder(engine: Engine): Tl1Decoder {
  let other: string | undefined;
  let listing: string | undefined;
  const listener: Tl1Listener = {
    lists: (ctag: string): boolean => ctag !== other,
    progress(ctag: string): void {
      if (ctag !== other && ctag !== listing) engine.beginList();
      listing = ctag;
    },
    response(ctag: string, code: string): void {
      if (code === 'COMPLD' && ctag !== other) engine.endList();
      else engine.abandonList();
      listing = undefined;
    },
    autonomous: (): void => {},
  };
  return new Tl1Decoder(engine, listener, (verb, ctag) => {
    other = verb.startsWith('RTRV-ALM') ? undefined : ctag;
  });
}
