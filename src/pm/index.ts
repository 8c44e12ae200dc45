import type { Core, Part } from '../core.ts';
import type { PmService } from './service.ts';

// PLACEHOLDER
export async function openPm(_core: Core): Promise<PmService & Part & { start(): void }> {
  return {
    start: (): void => {},
    reload: async (): Promise<void> => {},
    stop: async (): Promise<void> => {},
  };
}
