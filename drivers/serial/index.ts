import type * as z from 'zod';
import type { Driver, DriverContext } from '../../src/model/driver.ts';
import type { serialSource } from './config.ts';

export function createDriver(
  _settings: z.output<typeof serialSource>,
  _context: DriverContext,
): Driver {
  throw new Error('PLACEHOLDER');
}
