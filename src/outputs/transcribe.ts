/**
 * Turns a stored notification's JSON into the published JSON by copying its parts. Parsing it and
 * writing it anew, as `published` does, would take most of a backlog's time.
 */
import { toTenths } from '../model/alarm-details.ts';
import { timestamp } from '../model/text.ts';

// Each admits only valid JSON, so that a damaged entry is never copied.
const PLAIN = String.raw`[^"\\\x00-\x1f]*`;
const STRING = String.raw`"${PLAIN}(?:\\(?:["\\bfnrt]|u[\da-f]{4})${PLAIN})*"`;
const WORD = '"[a-zA-Z0-9]+"';
const COUNT = String.raw`(?:0|[1-9]\d{0,14})`;
const MEMBER = String.raw`${WORD}:(?:${STRING}|-?${COUNT}(?:\.\d+)?|true|false)`;

const text = (names: string): string => `,"(?:${names})":(?!"")${STRING}`;
const object = (names: string): string => String.raw`,"(?:${names})":\{${MEMBER}(?:,${MEMBER})*\}`;

/** The members, in the order in which the alarm list gives them. What is captured is published. */
const STORED = new RegExp(
  [
    `^\\{"kind":"(raised|changed|cleared|event)","time":(${COUNT}),`,
    `(?:"alarm":\\{"id":(${COUNT}),|"event":\\{)`,
    `("source":${STRING},"resource":${STRING},"type":${STRING},"qualifier":${STRING},"severity":)`,
    `(${WORD})`,
    `(,"eventType":${WORD},"probableCause":${WORD},"text":${STRING})`,
    `((?:${text('specificProblem|repairAdvice')}|${object('threshold|backUp')})*)`,
    `(?:,"(?:subsystem|layer)":${STRING})*(${text('sensor')}|)`,
    `(?:,"cleared":(?:false|(true)),"raisedAt":(${COUNT}),"changedAt":${COUNT}`,
    `(,"operatorState":${WORD}(?:,"operatorClears":true)?(?:,"rootCause":${COUNT})?)`,
    `(?:,"previousSeverity":${WORD})?(,"trend":${WORD}|))?`,
    `\\}(,"raw":${STRING}|),"id":("[\\w-]+")\\}$`,
  ].join(''),
);

/** In bytes. A longer detail has to be cut. */
const LONGEST_DETAIL = 1024;

/** Of changes that come together, many have the same time. */
function rememberingLast(format: (ms: number) => string): (digits: string) => string {
  let [last, formatted] = ['', ''];
  return (digits: string): string => {
    if (digits !== last) formatted = format(Number(digits));
    last = digits;
    return formatted;
  };
}

/** The result gives undefined for an entry of any other shape, such as one with an operator's note. */
export function transcriber(
  site: string,
  epoch: number,
): (stored: string, position: number) => string | undefined {
  const origin = `,"site":${JSON.stringify(site)},"epoch":${epoch},"managerIndex":0,"trapNum":`;
  const timeOf = rememberingLast((ms) => `,"time":"${timestamp(ms)}"`);
  const raisedAtOf = rememberingLast((ms) => `,"raisedAt":"${timestamp(toTenths(ms))}"`);
  return (stored: string, position: number): string | undefined => {
    const parts = STORED.exec(stored);
    if (!parts) return undefined;
    // By index, since named groups would make another object for each entry.
    const kind = parts[1];
    const key = parts[4] as string;
    const details = `${parts[7]}${parts[8]}`;
    const mayBeLong = (key.length + details.length) * 3 > LONGEST_DETAIL;
    if (mayBeLong && Buffer.byteLength(key + details) > LONGEST_DETAIL) return undefined;
    const number = String(position);
    const severity = parts[9] || kind === 'cleared' ? '"cleared"' : parts[5];
    const raisedAt = parts[10] && raisedAtOf(parts[10]);
    // Joining gives one flat string, where adding would give a tree for the collector to carry.
    // biome-ignore format: a line for each part of the notification
    return [
      '{"id":', parts[14], ',"seq":', number, origin, number,
      ',"kind":"', kind, '","alarmId":', parts[3] ?? '0', ',', key,
      severity, timeOf(parts[2] as string), parts[6], details,
      raisedAt, parts[11], parts[12], parts[13], '}',
    ].join('');
  };
}
