/** What a protocol tells the engine about its profiles. The engine itself knows no protocol. */
import type * as z from 'zod';
import type { Problem } from '../config/issues.ts';
import type { RuleDefinition, SharedKey } from './schema.ts';

export type Shape = Record<string, z.ZodType>;
/** The values of a protocol's keys. Each may be missing, since a file may inherit it. */
export type KeysOf<Keys extends Shape> = { [Key in keyof Keys]?: z.output<Keys[Key]> };

export interface Protocol<Keys extends Shape = Shape, RuleKeys extends Shape = Shape> {
  /** The value of a profile's `protocol`. */
  readonly name: string;
  /** Its own keys at the top of a profile. All are optional. */
  readonly keys?: Keys;
  /** Its own keys in an entry of `messages`. All are optional. */
  readonly ruleKeys?: RuleKeys;
  /** Those of its rule keys that its driver carries out as actions. */
  readonly actions?: readonly string[];
  /** The keys about sending and timing that its driver obeys. */
  readonly uses?: readonly SharedKey[];
  /** Keys that add to an ancestor's: lists are joined, and tables merged. Others replace it. */
  readonly cumulative?: readonly string[];
  /** The rule key that matches a message's name level by level, and what divides the levels. */
  readonly filter?: { readonly key: string; readonly separator: string };
  /** Each entry of `send` has a topic. */
  readonly sendsToTopics?: boolean;
  /** All fields of a message, if they are known beforehand, so that a misspelt one is an error. */
  readonly fields?: readonly string[];
  /** True for a rule that the driver polls. The driver then marks the ends of its `list`. */
  isPolled?(rule: RuleDefinition & KeysOf<RuleKeys>): boolean;
  /** What is wrong with a rule. Paths start at the rule. */
  ruleProblems?(rule: RuleDefinition & KeysOf<RuleKeys>): Iterable<Problem>;
}
