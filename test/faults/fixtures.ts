import { onTestFinished } from 'vitest';
import { tempDir } from '../support/scope.ts';
import { Rig, type RigOptions } from './rig.ts';

/** Not yet started. It is closed when the present test ends. */
export function testRig(options: Partial<RigOptions> = {}): Rig {
  const rig = new Rig({ dir: tempDir(), seed: 1, ...options });
  onTestFinished(() => rig.close());
  return rig;
}
