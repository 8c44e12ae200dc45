import * as z from 'zod';
import { choice, flag, integer, list, path, text } from '../../src/config/values.ts';
import type { ProfileOf } from '../../src/profiles/profile.ts';
import { named, template } from '../../src/profiles/schema.ts';
import type { Template } from '../../src/profiles/template.ts';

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

const labels = named(text({ max: 128 })).refine(
  (table) => Object.keys(table).every((key) => /^-?\d+$/.test(key)),
  'each key must be a number, as in { 1: up, 2: down }',
);

const described = z.strictObject({
  oid: template().optional().describe('That of the same name in mibs by default'),
  labels: labels.optional().describe("An enumeration's labels; any other number is unknown"),
  bits: labels.optional().describe('The labels of BITS by position, from 0'),
  mask: labels.optional().describe("The labels of an integer's flags by value: 1, 2, 4..."),
  syntax: choice(['number', 'hex', 'date', 'address'])
    .optional()
    .describe('How to read its octets; number takes the first number in text'),
  unknown: list(text({ min: 0 }))
    .optional()
    .describe('Values and labels that mean no value'),
  fixed: flag().optional().describe('It seldom changes, so it is not read on every poll'),
});
const object = z.union([
  described,
  template().transform((oid): z.output<typeof described> => ({ oid })),
]);

export const recognise = z.strictObject({
  sysObjectID: list(text(), 32)
    .optional()
    .describe('The device gives one of these, or an OID below'),
  sysDescr: list(text(), 32).optional().describe("The device's description holds one of these"),
  answers: list(text(), 4).optional().describe('Only this family has objects below one of these'),
});
export type Recognise = z.output<typeof recognise>;

const identity = z.strictObject({
  manufacturer: template().optional(),
  model: template().optional(),
  serial: template().optional(),
  firmware: template().optional(),
});

export const snmpKeys = {
  recognise: recognise.optional().describe('How a source with no profile knows this family'),
  optional: flag().optional().describe('Models differ: pass over objects that a device lacks'),
  mibs: list(path(), 256)
    .optional()
    .describe('MIB files and folders, which give names and enumerations'),
  objects: named(object).optional().describe('Names for OIDs, and how to read their values'),
  accept: named(template())
    .optional()
    .describe('Varbinds that tell this equipment from another at the same address'),
  sequence: sequence.optional(),
};

export const snmpRuleKeys = {
  trap: list(text(), 256).optional().describe('Names or OIDs of notifications, or any'),
  get: list(template(), 256).optional().describe('SNMP objects to poll together'),
  walk: list(template(), 64).optional().describe('SNMP columns to poll; each row is a message'),
  with: list(template(), 16)
    .optional()
    .describe('Further objects for each message, such as a name in another table'),
  once: named(list(text()))
    .optional()
    .describe('The rule is for rows whose fields have had these values at some time'),
  sets: z
    .union([
      named(template()),
      z
        .literal('varbinds', 'must be the word varbinds, or { OBJECT: VALUE }')
        .transform((): Record<string, Template> => ({})),
    ])
    .optional()
    .describe('The polled objects that a trap gives new values, or the word varbinds'),
  identity: identity.optional().describe("The device's entry in the inventory"),
};

export type SnmpProfile = ProfileOf<typeof snmpKeys, typeof snmpRuleKeys>;
export type SnmpRule = SnmpProfile['rules'][number];
