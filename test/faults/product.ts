import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/programs.ts';

/** Bugs that the checks must catch, as edits of the built code. They exist only in a copy of it. */
export const PLANTS = {
  /** The gateway acknowledges an MQTT message before its commit: a kill loses it. */
  'early-puback': [
    ['this.#done=committed.then(', 'origin?.acknowledge(ids.splice(0));this.#done=committed.then('],
  ],
  /** The gateway takes a message that the broker sends again for a new one: it is stored twice. */
  'no-repeat-check': [['repeat=this.#deliveries.isRepeat(', 'this.#deliveries.isRepeat(']],
  /** What a manager holds early counts for all before it: what the link dropped is never resent. */
  'cumulative-ack': [
    ['if(position===reached+1)reached=position', 'reached=Math.max(reached,position)'],
  ],
  /** What arrives together from the broker is taken last first. */
  'reversed-batch': [
    [
      'this.#context.report(observations,positions)',
      'this.#context.report(observations.reverse(),positions)',
    ],
  ],
  /** Commits are written and not flushed. No kill shows this; the system calls do. */
  'no-flush': [
    ['synchronous = FULL', 'synchronous = NORMAL'],
    ['flushing?"FULL":"NORMAL"', '"NORMAL"'],
  ],
  /** Traps and confirmations leave just before their commit: a kill or a full disk loses them. */
  'send-before-commit': [
    [
      'this.#commit();if(flushing)',
      'for(const effect of batch.effects.splice(0))this.#guard(effect);this.#commit();if(flushing)',
    ],
  ],
} as const satisfies Record<string, [find: string, replace: string][]>;
export type PlantName = keyof typeof PLANTS;

/** The bundler may break a line anywhere, inside a string with a backslash. */
function acrossLines(text: string): RegExp {
  const characters = [...text].map((each) => each.replace(/[^\w ]/, '\\$&'));
  return new RegExp(characters.join('(?:\\\\?\\n)?'), 'g');
}

function edit(dist: string, find: string, replace: string) {
  let found = false;
  for (const name of readdirSync(dist).filter((each) => each.endsWith('.js'))) {
    const before = readFileSync(join(dist, name), 'utf8');
    const after = before.replace(acrossLines(find), () => replace);
    if (after === before) continue;
    writeFileSync(join(dist, name), after);
    found = true;
  }
  if (!found) throw new Error(`cannot plant the bug: dist no longer has ${find}`);
}

/** Copies the built product to `dir`, where a new build cannot disturb it. Returns the executable. */
export function copyProduct(dir: string, plant?: PlantName): string {
  for (const part of ['dist', 'profiles', 'package.json']) {
    cpSync(join(ROOT, part), join(dir, part), { recursive: true });
  }
  symlinkSync(join(ROOT, 'node_modules'), join(dir, 'node_modules'));
  for (const [find, replace] of plant ? PLANTS[plant] : []) edit(join(dir, 'dist'), find, replace);
  return join(dir, 'dist/trapline.cjs');
}
