// Preloaded with --import: moves the wall clock of this process alone by the milliseconds in a file.
import { readFileSync } from 'node:fs';

const TrueDate = Date;
let offset = 0;
const now = () => TrueDate.now() + offset;

function follow() {
  offset = Number(readFileSync(process.env.CLOCK_OFFSET_FILE, 'utf8'));
}

follow();
setInterval(follow, 200).unref();
globalThis.Date = new Proxy(TrueDate, {
  construct: (target, args, made) =>
    Reflect.construct(target, args.length > 0 ? args : [now()], made),
  get: (target, key) => (key === 'now' ? now : Reflect.get(target, key)),
});
