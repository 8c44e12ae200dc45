const two = (n: number): string => String(n).padStart(2, '0');

export function count(n: number): string {
  return String(n).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function plural(n: number, noun: string): string {
  return `${count(n)} ${noun}${n === 1 ? '' : 's'}`;
}

/** `14:05:09`, in the browser's zone. */
export function timeOfDay(time: string | number): string {
  const date = new Date(time);
  return `${two(date.getHours())}:${two(date.getMinutes())}:${two(date.getSeconds())}`;
}

/** `2026-03-14 14:05:09`, in the browser's zone. */
export function dateTime(time: string | number): string {
  const date = new Date(time);
  return `${date.getFullYear()}-${two(date.getMonth() + 1)}-${two(date.getDate())} ${timeOfDay(time)}`;
}

/** `45 s`, `12 min`, `3 h 12 min`, `2 d 4 h`. */
export function span(ms: number): string {
  const seconds = Math.max(0, Math.floor(ms / 1000));
  const minutes = Math.floor(seconds / 60);
  const hours = Math.floor(minutes / 60);
  const and = (n: number, unit: string): string => (n > 0 ? ` ${n} ${unit}` : '');
  if (minutes < 1) return `${seconds} s`;
  if (hours < 1) return `${minutes} min`;
  if (hours < 24) return `${hours} h${and(minutes % 60, 'min')}`;
  return `${Math.floor(hours / 24)} d${and(hours % 24, 'h')}`;
}

export function decimal(value: number, places?: number): string {
  if (places !== undefined) return value.toFixed(Math.min(Math.max(places, 0), 6));
  return String(Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(4)));
}

export function milliseconds(ms: number): string {
  return ms >= 1000 ? `${decimal(ms / 1000, 1)} s` : `${decimal(ms, ms < 10 ? 1 : 0)} ms`;
}

const SYMBOLS = new Map([
  ['degrees C', '°C'],
  ['degrees F', '°F'],
  ['degrees K', 'K'],
  ['Volts', 'V'],
  ['Amps', 'A'],
  ['Watts', 'W'],
  ['RPM', 'rpm'],
  ['percent', '%'],
]);

export function unitSymbol(unit: string): string {
  return SYMBOLS.get(unit) ?? unit;
}

/** `lossOfSignal` as `Loss of signal`. */
export function words(name: string): string {
  const spaced = name.replace(
    /([a-z])([A-Z])(?=[a-z])/g,
    (_, a: string, b: string) => `${a} ${b.toLowerCase()}`,
  );
  return spaced.charAt(0).toUpperCase() + spaced.slice(1);
}

/** A server's message as a sentence. One that starts with a name, such as a site's, stays as it is. */
export function sentence(message: string): string {
  const named = /^\S*[\d_./-]|^\S+ (only|has|does|is) /.test(message);
  return named ? message : message.charAt(0).toUpperCase() + message.slice(1);
}
