import * as z from 'zod';
import { choice, duration, integer, name, port, text } from '../../src/config/values.ts';
import { SEVERITIES } from '../../src/model/severity.ts';
import { profileKeys, profileReference } from '../../src/profiles/reference.ts';
import { baud, lineKeys, linePath } from '../kit/serial-settings.ts';

const contact = z.preprocess(
  (input) => (typeof input === 'string' ? { name: input } : input),
  z.strictObject({
    name: text({ max: 128 }).describe("The alarm's resource, and its type unless type is given"),
    type: text({ max: 128 }).optional().describe("A type of the profile's catalogue, or your own"),
    alarmOn: integer({ min: 0, max: 1 }).prefault(1).describe('The value that means a fault'),
    severity: choice(SEVERITIES).optional().describe("The catalogue's by default, or else major"),
    text: text().optional(),
  }),
);

/** A table whose keys are numbers from 0 to 65535. */
export function numbered<T extends z.ZodType>(value: T): z.ZodRecord<z.ZodString, T> {
  return z.record(z.string(), value).superRefine((table, context) => {
    for (const key of Object.keys(table)) {
      if (/^\d{1,5}$/.test(key) && Number(key) <= 0xffff) continue;
      context.addIssue({
        code: 'custom',
        path: [key],
        message: 'must be a number from 0 to 65535',
      });
    }
  });
}

export const contacts = numbered(contact)
  .optional()
  .describe('What is wired to each digital input, by its number from 0');
export type Contacts = NonNullable<z.output<typeof contacts>>;

export const modbusSource = z
  .strictObject({
    name: name(),
    type: z.literal('modbus'),
    host: text({ max: 253 }).optional().describe('For Modbus TCP'),
    port: port().prefault('502'),
    path: linePath()
      .optional()
      .describe('For RTU: a device, or tcp://HOST:PORT of a terminal server'),
    baud: baud().prefault('9600'),
    ...lineKeys,
    unit: integer({ min: 0, max: 255 }).prefault('1').describe("The device's address"),
    profile: profileReference().prefault('modbus-inputs'),
    contacts,
    poll: profileKeys.poll,
    variables: profileKeys.variables,
    timeout: duration({ min: '20ms', max: '1m' }).prefault('1s').describe('For each answer'),
    tries: integer({ min: 1, max: 10 }).prefault('3').describe('Sends of one request'),
  })
  .superRefine(({ host, path, unit }, context) => {
    const refuse = (at: string[], message: string): void =>
      context.addIssue({ code: 'custom', path: at, message });
    if ((host === undefined) === (path === undefined)) {
      refuse([], 'give host for Modbus TCP, or path for a serial line, but not both');
    } else if (path !== undefined && unit === 0) {
      refuse(
        ['unit'],
        'is the broadcast address on a serial line, which nothing answers; use 1 or more',
      );
    }
  });
export type ModbusSettings = z.output<typeof modbusSource>;
