import type * as z from 'zod';
import type { Driver, DriverContext } from '../../src/model/driver.ts';
import type { mqttSource } from './config.ts';

export function createDriver(
  _settings: z.output<typeof mqttSource>,
  _context: DriverContext,
): Driver {
  throw new Error('PLACEHOLDER');
}
