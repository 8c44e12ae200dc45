/** Fields of a BMC's JSON. Any may be missing or of the wrong type, which costs only that field. */

export type Json = Readonly<Record<string, unknown>>;
export type Path = readonly string[];

export const ROOT = '/redfish/v1';
const LONGEST_NAME = 128;
const LONGEST_LINK = 1024;

export const isObject = (value: unknown): value is Json =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function at(value: unknown, ...path: Path): unknown {
  let inner = value;
  for (const key of path) inner = isObject(inner) ? inner[key] : undefined;
  return inner;
}

export const listOf = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : []);

/** On one line, and undefined if empty. */
export function textOf(value: unknown, longest = LONGEST_NAME): string | undefined {
  if (typeof value === 'number') return String(value);
  if (typeof value !== 'string') return undefined;
  // A slice alone would keep the whole of a long text in memory.
  const start = value.length > longest ? Buffer.from(value.slice(0, longest)).toString() : value;
  return start.replace(/[\s\0]+/g, ' ').trim() || undefined;
}

export function numberOf(value: unknown): number | undefined {
  const number = typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : value;
  return Number.isFinite(number) ? (number as number) : undefined;
}

/** Where a link leads. iLO 4 writes `href`, and some firmware the bare URI. */
export function linkOf(value: unknown): string | undefined {
  const link = isObject(value) ? (value['@odata.id'] ?? value.href) : value;
  const usable = typeof link === 'string' && link.length <= LONGEST_LINK;
  return usable && /^(\/|https?:)/.test(link) ? link : undefined;
}

/** The same for every spelling of one resource's URI. */
export const uriOf = (link: string): string => link.replace(/\/(?=#|$)/, '');

export const urisOf = (value: unknown): string[] =>
  [value].flat().flatMap((each) => {
    const link = linkOf(each);
    return link ? uriOf(link) : [];
  });

export const lastSegment = (uri: string): string => uri.slice(uri.lastIndexOf('/') + 1);

/** Whether a collection gives this member itself, and not just a link to it. */
export function isWhole(member: unknown): member is Json {
  if (!isObject(member) || 'error' in member) return false;
  const fields = Object.keys(member).filter((key) => !key.includes('@') && key !== 'href');
  return fields.some((key) => key !== 'Id' && key !== 'Name');
}

/** `HardwareIntrusion` becomes `hardware intrusion`. The first letter of `iLO` is no word. */
export const inWords = (name: string): string =>
  name
    .replace(/(?<!^(?=i))([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3 $2$4')
    .replace(/\b[A-Z][a-z]/g, (start) => start.toLowerCase());

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
