import type * as z from 'zod';
import type { Core } from '../../core.ts';
import type { corbaSection } from './config.ts';

/** What the CORBA side is handed. */
export type CorbaCore = Core<{ readonly corba?: z.output<typeof corbaSection> }>;
