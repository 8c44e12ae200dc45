import type * as z from 'zod';
import type { OutputSettings } from './keys.ts';
import type { AlarmChange, Output, OutputContext, Sendable } from './output.ts';

interface Module<Entry, Item> {
  /** It must not wait for the receiver: an output that is down keeps nothing from starting. */
  open(entry: Entry, context: OutputContext): Output<Item>;
  /** For `doctor`: tries the receiver without giving it an alarm, and says what that has shown. */
  probe?(entry: Entry, signal: AbortSignal, sender: string): Promise<string>;
}

interface Common<Entry> {
  type: string;
  schema: z.ZodType<Entry> & z.core.$ZodTypeDiscriminable;
  /** Where it sends, without any secret. */
  target(entry: Entry): string;
  /** The receiver confirms nothing. */
  unconfirmed?(entry: Entry): boolean;
  /** Between tries, in ms. */
  longestPause: number;
}

/** An output that takes every change, in order. */
interface OfChanges<Entry> extends Common<Entry> {
  follows: 'changes';
  /** It needs each notification's `occurrence`. */
  occurrences?: true;
  load(): Promise<Module<Entry, Sendable>>;
}

/** An output that takes how the list differs from what its receiver was last told. */
interface OfList<Entry> extends Common<Entry> {
  follows: 'list';
  /** How often the receiver needs to hear of every active alarm again, in ms. */
  repeatEvery?(entry: Entry): number;
  load(): Promise<Module<Entry, AlarmChange>>;
}

/** All that is known of a type of output before its code is loaded. */
export type OutputDefinition<Entry extends OutputSettings> = OfChanges<Entry> | OfList<Entry>;
