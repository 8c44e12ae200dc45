import * as z from 'zod';
import { hostSource } from '../../drivers/host/config.ts';
import { ipmiSource } from '../../drivers/ipmi/config.ts';
import { mqttSource } from '../../drivers/mqtt/config.ts';
import { osmocomSource } from '../../drivers/osmocom/config.ts';
import { serialSource } from '../../drivers/serial/config.ts';
import { snmpSource } from '../../drivers/snmp/config.ts';
import { distinctNames, name, resolvePath, text, withFoldedType } from '../config/values.ts';
import { GATEWAY_SOURCE } from '../model/alarm.ts';

const externalSource = z.looseObject({
  name: name(),
  type: z.literal('external'),
  driver: text()
    .transform((specifier) => ({ specifier, from: resolvePath('.') }))
    .describe('An npm package or a file that exports createDriver'),
});

const source = z.preprocess(
  withFoldedType,
  z.discriminatedUnion('type', [
    ipmiSource,
    serialSource,
    mqttSource,
    osmocomSource,
    snmpSource,
    hostSource,
    externalSource,
  ]),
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
