import * as z from 'zod';
import { DRIVERS } from '../../drivers/index.ts';
import { nearest } from '../config/nearest.ts';
import { distinctNames, name, resolvePath, text, withFoldedType } from '../config/values.ts';
import { GATEWAY_SOURCE } from '../model/alarm.ts';
import { pathsOf } from './drivers.ts';

const externalSource = z.looseObject({
  name: name(),
  type: z.literal('external'),
  driver: text()
    .transform((specifier) => ({ specifier, from: resolvePath('.') }))
    .describe('An npm package or a file that exports createDriver'),
});

type Shipped = (typeof DRIVERS)[number]['settings'];
const shipped = DRIVERS.map(({ settings }) => settings) as [Shipped, ...Shipped[]];

const source = z.preprocess(
  withFoldedType,
  z.discriminatedUnion('type', [...shipped, externalSource]),
);
export type SourceConfig = z.output<typeof source>;

/** Names in `leadsTo` that are no source's, or that lead back to where they began. */
function checkPaths(sources: readonly SourceConfig[], context: z.RefinementCtx): void {
  const names = sources.map((each) => each.name);
  const paths = new Map(pathsOf(sources).map(({ source, leadsTo }) => [source, leadsTo]));
  for (const [from, leadsTo] of paths) {
    const refuse = (message: string): void =>
      context.addIssue({ code: 'custom', path: [names.indexOf(from), 'leadsTo'], message });
    for (const to of leadsTo.filter((each) => !names.includes(each))) {
      refuse(`there is no source "${to}"; did you mean "${nearest(to, names)}"?`);
    }
    const reached = new Set(leadsTo);
    for (const each of reached) for (const next of paths.get(each) ?? []) reached.add(next);
    if (reached.has(from)) refuse(`leads back to ${from}; name only what lies further away`);
  }
}

export const sourcesSection = z
  .array(source)
  .max(1000)
  .superRefine(distinctNames)
  .superRefine(checkPaths, { when: ({ issues }) => issues.length === 0 })
  .superRefine((sources, context) => {
    const at = sources.findIndex((each) => each.name === GATEWAY_SOURCE);
    const message = `"${GATEWAY_SOURCE}" names the gateway's own alarms; choose another name`;
    if (at >= 0) context.addIssue({ code: 'custom', path: [at, 'name'], message });
  });
