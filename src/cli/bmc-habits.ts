/** Turns a command line as it would be typed to ipmitool into Trapline's. */

const WITH_VALUE = /^(-[IHpUPfCALkyDdNRtbW]|--config|--state)$/;

/** ipmitool's words, longest first, and what they are here. */
const SYNONYMS: readonly (readonly [RegExp, string])[] = [
  [/^(sdr|sensor) (get|reading)$/, 'sensors'],
  [/^sdr type$/, 'sensors --type'],
  [/^sdr e?list (all|full|compact)$/, 'sensors'],
  [/^(sdr e?list|sensor list|sdr|sensor)$/, 'sensors'],
  [/^sel e?list last$/, 'sel --last'],
  [/^sel e?list first$/, 'sel --first'],
  [/^sel e?list (\d+)$/, 'sel --first $1'],
  [/^sel e?list$/, 'sel'],
  [/^sel info$/, 'sel --last 0'],
  [/^fru (print|list)( 0)?$/, 'fru'],
  [/^chassis identify$/, 'identify'],
  [/^dcmi power reading$/, 'sensors dcmi.power'],
];

const BMC_COMMANDS = ['sensors', 'sel', 'fru', 'identify', 'threshold', 'capture'];

/** Anything else is returned as it came. */
export function fromIpmitool(args: readonly string[]): string[] {
  const isWord = (at: number): boolean =>
    !args[at]?.startsWith('-') && !WITH_VALUE.test(args[at - 1] ?? '');
  const places = [...args.keys()].filter(isWord);
  const [first = args.length] = places;
  const words = places.map((at) => args[at] as string);
  for (const length of [3, 2, 1]) {
    const typed = words.slice(0, length).join(' ');
    const own = length === 1 && BMC_COMMANDS.includes(typed) ? typed : undefined;
    const synonym = SYNONYMS.find(([pattern]) => pattern.test(typed));
    const ours = synonym ? typed.replace(synonym[0], synonym[1]) : own;
    if (ours === undefined || words.length < length) continue;
    // Before the command, -a is ipmitool's wish to be asked for the password, as it will be.
    const isPrompt = (at: number): boolean =>
      args[at] === '-a' && !WITH_VALUE.test(args[at - 1] ?? '');
    const before = args.slice(0, first).filter((_, at) => !isPrompt(at));
    const after = args.filter((_, at) => at > first && !places.slice(0, length).includes(at));
    const [command = '', ...more] = ours.split(' ');
    return [command, ...before, ...more, ...after];
  }
  // With the word first, the error names the command that Trapline lacks, and not the flag.
  const foreign = first < args.length && args.slice(0, first).some((arg) => /^-[HI]/.test(arg));
  return foreign ? [args[first] as string, ...args.filter((_, at) => at !== first)] : [...args];
}
