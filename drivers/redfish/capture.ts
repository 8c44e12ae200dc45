/** A service's resources as one JSON object, by URI, without what identifies the site. */
import type { ServerCapture } from '../kit/server/session.ts';
import { MOST_LOGS } from './logs/log-watch.ts';
import type { Connection } from './service/connection.ts';
import { asResourceFailure, ResourceFailure } from './service/failures.ts';
import { isObject, isWhole, type Json, linkOf, listOf, ROOT, uriOf } from './service/json.ts';
import { plainPage } from './service/pages.ts';
import { unreadable, walk } from './survey.ts';
import type { TreeOptions } from './tree/tree.ts';

const MOST_ENTRIES = 100;
const MOST_NESTING = 32;
/** A shorter value, such as "0", would be found inside other texts. */
const SHORTEST_SOUGHT = 5;
const PRIVATE_FIELD =
  /Serial|AssetTag|UUID|GUID|ServiceTag|ServiceCode|^SKU$|^NodeID$|^PPID$|DurableName|UniqueIdentifier|WWN|Host_?Name|FQDN|ChassisName|MACAddress|ServiceIdentification|UserName|Password$|Token|License(Key|String)|Contact|Email|PostalAddress|DiagnosticData$/i;
const ADDRESS =
  /(?<![\d.])(\d{1,3}\.){3}\d{1,3}(?!\.?\d)|\b([\da-f]{2}:){5}[\da-f]{2}\b|\b([\da-f]{1,4}:){2,7}(:[\da-f]{1,4})+\b|\b([\da-f]{1,4}:){7}[\da-f]{1,4}\b/gi;

function mapTexts(
  value: unknown,
  change: (text: string, field: string) => string,
  field = '',
  depth = 0,
): unknown {
  if (typeof value === 'string') return change(value, field);
  if (depth > MOST_NESTING) return null;
  if (Array.isArray(value)) return value.map((each) => mapTexts(each, change, field, depth + 1));
  if (!isObject(value)) return value;
  const inherited = field === 'PostalAddress' || field === 'Contacts';
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => [
      depth === 0 ? change(key, '@odata.id') : key,
      mapTexts(inner, change, inherited ? field : key, depth + 1),
    ]),
  );
}

/** One value always gets one stand-in, also in links and messages, so that the capture still hangs together. */
export function mask(resources: Json): unknown {
  const standIns = new Map<string, string>();
  const standIn = (text: string): string => {
    if (!standIns.has(text))
      standIns.set(text, `MASKED${String(standIns.size + 1).padStart(4, '0')}`);
    return standIns.get(text) as string;
  };
  const isPrivate = (text: string, field: string): boolean =>
    PRIVATE_FIELD.test(field) &&
    !/@|Format$/.test(field) &&
    /[1-9a-z]/i.test(text) &&
    !/^(n\/?a|none|unknown|not .*|no dimm)$/i.test(text.trim());
  mapTexts(resources, (text, field) => (isPrivate(text, field) ? standIn(text.trim()) : text));
  // A host that is called "System" must not rename the links.
  const sought = [...standIns.keys()]
    .filter((text) => text.length >= SHORTEST_SOUGHT && /[\d.-]/.test(text))
    .sort((a, b) => b.length - a.length);
  return mapTexts(resources, (text, field) => {
    if (isPrivate(text, field)) return standIn(text.trim());
    const masked = sought.reduce(
      (result, each) => (result.includes(each) ? result.replaceAll(each, standIn(each)) : result),
      text,
    );
    return /Version|Revision|@odata|^MessageId$/.test(field)
      ? masked
      : masked.replace(ADDRESS, standIn);
  });
}

export async function capture(
  connection: Connection,
  options: TreeOptions,
): Promise<ServerCapture> {
  const resources: Record<string, Json> = { [ROOT]: await connection.root() };
  connection.onResource = (path, body): void => {
    const uri = uriOf(path.split('?')[0] as string);
    const { 'Members@odata.nextLink': _, ...page } = body;
    const earlier = listOf(resources[uri]?.Members).filter(
      (each) => !listOf(page.Members).some((member) => linkOf(member) === linkOf(each)),
    );
    resources[uri] = Array.isArray(page.Members)
      ? { ...page, Members: [...earlier, ...page.Members] }
      : page;
  };
  const tree = await walk(connection, options);
  // Each member gets its own URI, as it would have had without $expand.
  for (const [uri, body] of Object.entries(resources)) {
    if (!Array.isArray(body.Members)) continue;
    const Members = body.Members.map((member: unknown) => {
      const link = linkOf(member);
      if (!link || !isWhole(member)) return member;
      resources[uriOf(link)] = member;
      return { '@odata.id': link };
    });
    resources[uri] = { ...body, Members };
  }
  const notes = unreadable(tree);
  let entries = 0;
  for (const log of tree.logs.slice(0, MOST_LOGS)) {
    const page = await plainPage(connection, log.entries).catch(asResourceFailure);
    if (page instanceof ResourceFailure) {
      notes.push(`${log.entries}: ${page.message}`);
      continue;
    }
    const Members = page.members.slice(0, MOST_ENTRIES);
    const uri = uriOf(log.entries);
    resources[uri] = { ...resources[uri], Members, 'Members@odata.count': Members.length };
    for (const link of Members.filter((each) => !isWhole(each)).flatMap(
      (each) => linkOf(each) ?? [],
    ))
      await connection.get(link).catch(asResourceFailure);
    entries += Members.length;
  }
  connection.onResource = undefined;
  const counts = { resources: Object.keys(resources).length, entries };
  return {
    text: `${JSON.stringify(mask(resources), undefined, 1)}\n`,
    contents: `${counts.resources} resources and ${entries} log entries`,
    counts,
    notes: [
      ...notes,
      ...(entries > 0 ? ['Log messages can name users; read them before you share the file.'] : []),
    ],
  };
}
