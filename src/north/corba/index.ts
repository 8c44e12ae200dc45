import type { Core, Part } from '../../core.ts';

export async function startCorba(_core: Core): Promise<Part> {
  // PLACEHOLDER
  return { reload: async (): Promise<void> => {}, stop: async (): Promise<void> => {} };
}
