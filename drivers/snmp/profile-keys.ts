import * as z from 'zod';
import { integer, list, path, text } from '../../src/config/values.ts';
import type { ProfileOf } from '../../src/profiles/profile.ts';
import { named, template } from '../../src/profiles/schema.ts';

const sequence = z.strictObject({
  number: text().describe('The varbind that numbers each trap'),
  epoch: text().optional().describe('A varbind that changes when numbering starts again'),
  confirmed: text().optional().describe('A varbind: all up to this number are confirmed'),
  announced: text().optional().describe('A varbind of unnumbered traps: the latest number'),
  last: template().optional().describe('An object that holds the latest number'),
  confirm: template().optional().describe("The object to set to a trap's number"),
  confirmEpoch: template().optional().describe('An object to set to the epoch in the same request'),
  batch: integer({ min: 1, max: 48 }).optional().describe('Confirmations in one request'),
  activate: z
    .strictObject({ object: template(), value: integer() })
    .optional()
    .describe('What to set so that the equipment sends again'),
});
export type SequenceDefinition = z.output<typeof sequence>;

export const snmpKeys = {
  mibs: list(path(), 256).optional().describe('MIB files, which give names and enumerations'),
  objects: named(template()).optional().describe('Names for OIDs, without a MIB'),
  accept: named(template())
    .optional()
    .describe('Varbinds that tell this equipment from another at the same address'),
  sequence: sequence.optional(),
};

export const snmpRuleKeys = {
  trap: text().optional().describe('The name or OID of a notification'),
  get: list(template(), 32).optional().describe('SNMP objects to poll together'),
  walk: list(template(), 32).optional().describe('SNMP columns to poll; each row is a message'),
};

export type SnmpProfile = ProfileOf<typeof snmpKeys, typeof snmpRuleKeys>;
export type SnmpRule = SnmpProfile['rules'][number];
