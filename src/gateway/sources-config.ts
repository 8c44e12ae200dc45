import * as z from 'zod';
import { DRIVERS } from '../../drivers/index.ts';
import { distinctNames, name, resolvePath, text, withFoldedType } from '../config/values.ts';
import { GATEWAY_SOURCE } from '../model/alarm.ts';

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

export const sourcesSection = z
  .array(source)
  .max(1000)
  .superRefine(distinctNames)
  .superRefine((sources, context) => {
    const at = sources.findIndex((each) => each.name === GATEWAY_SOURCE);
    const message = `"${GATEWAY_SOURCE}" names the gateway's own alarms; choose another name`;
    if (at >= 0) context.addIssue({ code: 'custom', path: [at, 'name'], message });
  });
