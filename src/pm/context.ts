import type * as z from 'zod';
import type { Core } from '../core.ts';
import type { pmSection } from './config.ts';

interface PmSettings {
  readonly pm: z.output<typeof pmSection>;
  readonly sources: readonly { readonly name: string }[];
}

/** What performance monitoring is handed. */
export type PmContext = Omit<Core<PmSettings>, 'pm'>;
