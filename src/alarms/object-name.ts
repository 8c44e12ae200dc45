/** SOURCE/RESOURCE, without repeating a source that the resource already starts with. */
export function objectName(source: string, resource: string): string {
  return `${resource}/`.startsWith(`${source}/`) ? resource : `${source}/${resource}`;
}
