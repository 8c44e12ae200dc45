import { execFileSync } from 'node:child_process';

/** Tests run the built executable, as users do. */
export default function setup() {
  execFileSync(process.execPath, ['scripts/build.mjs'], { stdio: 'inherit' });
}
