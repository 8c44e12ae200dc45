import * as z from 'zod';
import { distinctNames, withFoldedType } from '../config/values.ts';
import { OUTPUTS, type OutputEntry } from './index.ts';

export { STDOUT } from './keys.ts';
export type { OutputEntry };

type Schema = z.core.$ZodTypeDiscriminable;
const schemas = OUTPUTS.map(({ schema }): Schema => schema) as [Schema, ...Schema[]];

export const outputEntry = z.preprocess(
  withFoldedType,
  z.discriminatedUnion('type', schemas),
) as z.ZodType<OutputEntry>;

/** The `outputs` of a gateway. It has `managers` for SNMP, and no history to start from. */
export const gatewayOutputs = z
  .array(
    outputEntry.refine(({ type }) => type !== 'snmp', {
      path: ['type'],
      message: 'a gateway sends SNMP to its managers; move this entry to "managers"',
    }),
  )
  .max(64)
  .superRefine(distinctNames);
