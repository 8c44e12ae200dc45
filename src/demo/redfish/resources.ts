/** What a Redfish service answers to a GET, given its resources by URI. */

// biome-ignore lint/suspicious/noExplicitAny: a recording has whatever shape its BMC gave it
export type Body = Record<string, any>;
/** By URI without a trailing slash, as `trapline capture` writes them. */
export type Resources = Record<string, Body>;

export const ROOT = '/redfish/v1';

export const withoutSlash = (uri: string): string => uri.replace(/\/+$/, '');

/** A member may be stored only inside its collection, as log entries are. */
export function find(resources: Resources, uri: string): Body | undefined {
  const key = withoutSlash(uri);
  if (Object.hasOwn(resources, key)) return resources[key];
  const members: unknown = resources[key.slice(0, key.lastIndexOf('/'))]?.Members;
  if (!Array.isArray(members)) return undefined;
  return members.find((each) => each?.Id && withoutSlash(each['@odata.id'] ?? '') === key);
}

/** One level of `$expand=.` (DSP0266, 7.3.2): every link outside `Links` becomes its resource. */
export function expand(resources: Resources, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((each) => expand(resources, each));
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value);
  const [[key, uri] = []] = entries;
  if (entries.length === 1 && key === '@odata.id') return find(resources, String(uri)) ?? value;
  return Object.fromEntries(
    entries.map(([name, inner]) => [name, name === 'Links' ? inner : expand(resources, inner)]),
  );
}

/** The members from `skip` on, with a link to those beyond `size`. */
export function page(body: Body, uri: string, skip: number, size: number): Body {
  if (!Array.isArray(body.Members)) return body;
  const { length } = body.Members;
  return {
    ...body,
    Members: body.Members.slice(skip, skip + size),
    'Members@odata.count': length,
    ...(skip + size < length && { 'Members@odata.nextLink': `${uri}?$skip=${skip + size}` }),
  };
}

export const errorBody = (id: string, message: string): Body => ({
  error: {
    code: `Base.1.8.${id}`,
    message,
    '@Message.ExtendedInfo': [{ MessageId: `Base.1.8.${id}`, Message: message }],
  },
});
