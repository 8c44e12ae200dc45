import * as z from 'zod';
import { TraplineError } from '../../../src/model/errors.ts';

export const CAPTURE_FORMAT = 'trapline-bmc-capture';
export const CAPTURE_VERSION = 1;
export const MOST_SEL_RECORDS = 65_534;

const byte = z.int().min(0).max(255);
const seconds = z.int().min(0).max(0xffffffff);
const hex = (least: number, most: number): z.ZodString =>
  z
    .string()
    .regex(/^(?:[\da-f]{2})*$/i, 'must be pairs of hexadecimal digits')
    .min(2 * least, `must have at least ${least} bytes`)
    .max(2 * most, `must have at most ${most} bytes`);
const address = { owner: byte, channel: byte.max(15), lun: byte.max(3) };

const schema = z.object({
  format: z.literal(CAPTURE_FORMAT),
  version: z.literal(CAPTURE_VERSION),
  /** What could not be read. */
  notes: z.array(z.string()),
  /** Present where the BMC refused longer reads. */
  limits: z.object({ largestSdrRead: byte.optional(), largestFruRead: byte.optional() }),
  sdr: z.array(hex(5, 260)).max(65_535),
  sel: z
    .object({
      capacity: z.int().min(1),
      time: seconds.optional(),
      added: seconds,
      erased: seconds,
      overflow: z.boolean(),
      records: z.array(hex(16, 16)).max(MOST_SEL_RECORDS),
    })
    .optional(),
  fru: z.array(z.object({ ...address, id: byte, data: hex(0, 65_535) })),
  /** Every other exchange. A response begins with its completion code. */
  answers: z.array(
    z.object({
      ...address,
      netFn: byte.max(63),
      command: byte,
      request: hex(0, 240),
      response: hex(1, 240),
    }),
  ),
});

/** What a BMC answered. Bytes are in hexadecimal. */
export type Capture = z.output<typeof schema>;

/** `name` is the file's, for errors. */
export function parseCapture(text: string, name: string): Capture {
  const refuse = (problem: string): TraplineError =>
    new TraplineError('usage', `${name}: ${problem}`);
  let document: Partial<Record<'format' | 'version', unknown>> | null;
  try {
    document = JSON.parse(text);
  } catch {
    throw refuse('is not JSON, or is cut short; give a file that "trapline capture" wrote');
  }
  if (document?.format !== CAPTURE_FORMAT)
    throw refuse('is not a BMC capture; give a file that "trapline capture" wrote');
  if (Number(document.version) > CAPTURE_VERSION) {
    throw refuse(
      `is a capture of version ${Number(document.version)}, and this Trapline reads version ${CAPTURE_VERSION}; upgrade it`,
    );
  }
  const { data, error } = schema.safeParse(document);
  if (data) return data;
  const [issue] = error.issues;
  throw refuse(`${issue?.path.join('.')}: ${issue?.message}; mend it or capture again`);
}

/** JSON with a line for each record, so that it can be read, edited and compared. */
export function formatCapture(capture: Capture): string {
  const text = JSON.stringify(capture, null, 2);
  return `${text.replace(/\{\n {6}"owner"[^}]*\}/g, (entry) => entry.replace(/\n\s*/g, ' '))}\n`;
}
