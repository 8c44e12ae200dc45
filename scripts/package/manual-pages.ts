import type { Command } from 'commander';
import { buildProgram } from '../../src/cli/program.ts';

/** Text that roff takes as text. */
const escaped = (text: string): string =>
  text
    .replaceAll('\\', '\\e')
    .replaceAll('-', '\\-')
    .replace(
      /[^\n -~]/gu,
      (sign) => `\\[u${sign.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}]`,
    )
    .replace(/^[.']/gm, '\\&$&');

const item = (term: string, text: string): string =>
  `.TP\n\\fB${escaped(term)}\\fR\n${escaped(text || '.').replace(/^\\&\.$/, '')}`.trimEnd();

const section = (title: string, parts: string[]): string[] =>
  parts.length > 0 ? [`.SH ${title}`, ...parts] : [];

/** What a command prints after its options, such as examples. */
function notesOf(command: Command): string[] {
  let text = '';
  const write = (more: string): void => {
    text += more;
  };
  const emitter = command as unknown as NodeJS.EventEmitter;
  emitter.emit('afterHelp', { error: false, command, write });
  return text.trim() ? ['.PP', '.nf', escaped(text.trim()), '.fi'] : [];
}

function optionsOf(command: Command): string[] {
  const help = command.createHelp();
  return [
    ...help
      .visibleArguments(command)
      .map((each) => item(each.name(), help.argumentDescription(each))),
    ...command.options
      .filter(({ hidden }) => !hidden)
      .map((each) => item(each.flags, help.optionDescription(each))),
  ];
}

function subcommandsOf(command: Command): string[] {
  return command.commands.flatMap((each) => [
    `.SS "${escaped(each.createHelp().commandUsage(each))}"`,
    escaped(each.description()),
    ...optionsOf(each),
    ...notesOf(each),
    ...subcommandsOf(each),
  ]);
}

const ABOUT_THE_WHOLE = [
  ...section('FILES', [
    item('/etc/trapline/trapline.yaml', "The gateway's configuration."),
    item('/etc/trapline/manager.yaml', "The manager's configuration."),
    item('/etc/trapline/environment', 'Variables for both, such as secrets, as NAME=VALUE lines.'),
    item('/var/lib/trapline, /var/lib/trapline-manager', 'Their state.'),
    item('/usr/share/doc/trapline', 'The manual. Start with README.md.'),
  ]),
  ...section('EXIT STATUS', [
    '0 on success, 2 for a mistake in the command or the configuration, and 1 for any other failure.',
  ]),
];

/** The manual pages by file name, made from the same declarations as `--help`. */
export async function manualPages(version: string, date: string): Promise<Map<string, string>> {
  const program = await buildProgram(() => true);
  const page = (name: string, command: Command, body: string[]): [string, string] => [
    `${name}.1`,
    [
      `.TH ${escaped(name.toUpperCase())} 1 ${date} "Trapline ${version}" "Trapline"`,
      '.ad l',
      ...section('NAME', [
        `${escaped(name)} \\- ${escaped(command.summary() || command.description())}`,
      ]),
      ...section('SYNOPSIS', [escaped(command.createHelp().commandUsage(command))]),
      ...section('OPTIONS', optionsOf(command)),
      ...body,
      '',
    ].join('\n'),
  ];
  const commands = program.commands.map((each) =>
    item(`trapline-${each.name()}(1)`, each.summary()),
  );
  return new Map([
    page('trapline', program, [...section('COMMANDS', commands), ...ABOUT_THE_WHOLE]),
    ...program.commands.map((each) =>
      page(`trapline-${each.name()}`, each, [
        ...section('NOTES', notesOf(each).slice(1)),
        ...section('COMMANDS', subcommandsOf(each)),
        ...section('SEE ALSO', ['\\fBtrapline\\fR(1), for the options that every command takes.']),
      ]),
    ),
  ]);
}
