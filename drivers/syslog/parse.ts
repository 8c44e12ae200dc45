/** Syslog messages as RFC 5424 defines them, and in the older forms that RFC 3164 describes. */

export interface SyslogMessage {
  facility: number;
  /** 0 is the most severe. */
  level: number;
  host: string | undefined;
  app: string | undefined;
  procid: string | undefined;
  msgid: string | undefined;
  /** Structured data, by element and parameter. */
  data: Record<string, Record<string, string>> | undefined;
  /** What follows the header and the tag. */
  text: string;
}

/** user.notice, for a message without one (RFC 3164, section 4.3.3). */
const DEFAULT_PRIORITY = 13;
const PRIORITY = /^<(\d{1,3})>/;
const HEADER = /^[1-9] (-|\d{4}-\S+) (\S+) (\S+) (\S+) (\S+)(?: |$)/;
const ELEMENT = /\[([^\s\]="]+)/y;
const PARAMETER = / +([^\s\]="]+)="((?:[^"\\]|\\.)*)"/sy;

const TIME = String.raw`\d\d:\d\d:\d\d(?:\.\d+)?`;
const DATE = String.raw`(?:(?:\d{4} )?[A-Z][a-z]{2} +\d{1,2}(?: \d{4})? ${TIME}(?: \d{4})?|\d{4}-\d\d-\d\d[T ]${TIME}(?:Z|[+-]\d\d:?\d\d)?)`;
const UPTIME = String.raw`(?:${TIME}|\d+[ywd]\d+[wdh])`;
const CISCO_TIME = String.raw`(?:[*.]?${DATE}(?: [A-Z]{2,5})?|${UPTIME}) ?: +`;
const ORIGIN = String.raw`([A-Za-z][\w.-]*|\d+(?:\.\d+){3})`;
/** IOS and NX-OS write a count, perhaps their name, and a time that ends in a colon. */
const CISCO = new RegExp(
  String.raw`^(?:\d*: +)?(?:${ORIGIN}: +)?(?:\d+: +)?(?:${CISCO_TIME}|(?=%))`,
);
/** IOS XR names the card, and a program follows. */
const CISCO_XR = new RegExp(
  String.raw`^(?:\d+: +)?(?:${ORIGIN} +)?[A-Z]{2,3}/\w+/\w+/\w+:${CISCO_TIME}`,
);
const STAMP = new RegExp(`^ ?${DATE} +(?:([\\w.:-]*\\w) +)?`);
const TAG = /^(?!\d+:)([\w./-]{1,48})(?:\[([^\]\s]{1,32})\](?:: *| +)|: +)/;

const unlessNil = (field: string | undefined): string | undefined =>
  field === '-' ? undefined : field;

/** Data that breaks off stays in the text. */
function takeData(message: SyslogMessage, rest: string): string {
  if (rest[0] !== '[') return rest === '-' || rest.startsWith('- ') ? rest.slice(1) : rest;
  const data: NonNullable<SyslogMessage['data']> = Object.create(null);
  message.data = data;
  for (let at = 0; ; ) {
    ELEMENT.lastIndex = at;
    const id = ELEMENT.exec(rest)?.[1];
    if (id === undefined) return rest.slice(at);
    const parameters: Record<string, string> = Object.create(null);
    let end = ELEMENT.lastIndex;
    PARAMETER.lastIndex = end;
    for (let found = PARAMETER.exec(rest); found; found = PARAMETER.exec(rest)) {
      parameters[found[1] as string] ??= (found[2] as string).replace(/\\(["\\\]])/g, '$1');
      end = PARAMETER.lastIndex;
    }
    if (rest[end] !== ']') return rest.slice(at);
    data[id] = parameters;
    at = end + 1;
  }
}

function takeOldHeader(message: SyslogMessage, whole: string): string {
  let rest = whole;
  const take = (header: RegExp): boolean => {
    const found = header.exec(rest);
    message.host ??= found?.[1];
    rest = rest.slice(found?.[0].length ?? 0);
    return found !== null;
  };
  if (take(CISCO)) return rest;
  // A relay puts its own header before Cisco's. A lone word before a "%" is a program, as on Arista.
  if (take(STAMP) && !/^[A-Za-z][\w.-]*: +%/.test(rest) && take(CISCO)) return rest;
  take(CISCO_XR);
  const tag = TAG.exec(rest);
  if (!tag) return rest;
  message.app = tag[1];
  message.procid = tag[2];
  return rest.slice(tag[0].length);
}

/** Whatever does not fit a header is the message's text, so nothing is refused. */
export function parseSyslog(line: string): SyslogMessage {
  const written = PRIORITY.exec(line);
  const valid = written !== null && Number(written[1]) < 192;
  const priority = valid ? Number(written[1]) : DEFAULT_PRIORITY;
  const message: SyslogMessage = {
    facility: priority >> 3,
    level: priority & 7,
    host: undefined,
    app: undefined,
    procid: undefined,
    msgid: undefined,
    data: undefined,
    text: '',
  };
  const rest = valid ? line.slice(written[0].length) : line;
  const header = HEADER.exec(rest);
  if (header) {
    message.host = unlessNil(header[2]);
    message.app = unlessNil(header[3]);
    message.procid = unlessNil(header[4]);
    message.msgid = unlessNil(header[5]);
  }
  const text = header
    ? takeData(message, rest.slice(header[0].length))
    : takeOldHeader(message, rest);
  // trim() also takes off the byte-order mark that announces UTF-8.
  message.text = text.trim();
  return message;
}

/** The level alone, which is all that most messages need. */
export function levelOf(line: string): number {
  let priority = 0;
  for (let at = 1; at <= 4 && line.charCodeAt(0) === 0x3c; at++) {
    const code = line.charCodeAt(at);
    if (code === 0x3e && at > 1 && priority < 192) return priority & 7;
    if (!(code >= 0x30 && code <= 0x39)) break;
    priority = 10 * priority + code - 0x30;
  }
  return DEFAULT_PRIORITY & 7;
}
