import { Argument, type Command } from 'commander';

/** What may follow each command, by its words: `''`, `' alarms'`, `' alarms ack'`. */
function wordsAfter(command: Command, path = '', inherited: string[] = []): [string, string[]][] {
  const flags = [
    ...command.options.flatMap(({ long, short }) => long ?? short ?? []),
    ...inherited,
  ];
  const choices = command.registeredArguments.flatMap(({ argChoices }) => argChoices ?? []);
  return [
    [path, [...command.commands.map((each) => each.name()), ...choices, ...flags, '--help']],
    ...command.commands.flatMap((each) => wordsAfter(each, `${path} ${each.name()}`, flags)),
  ];
}

function bash(table: [string, string[]][]): string {
  return `_trapline() {
  local at="" word words
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    case "$at $word" in
      ${table
        .slice(1)
        .map(([path]) => `"${path}"`)
        .join('|')}) at="$at $word" ;;
    esac
  done
  case "\${COMP_WORDS[COMP_CWORD-1]}" in --config|--state) COMPREPLY=(); return ;; esac
  case "$at" in
${table.map(([path, words]) => `    "${path}") words="${words.join(' ')}" ;;`).join('\n')}
  esac
  COMPREPLY=($(compgen -W "$words" -- "\${COMP_WORDS[COMP_CWORD]}"))
}
complete -o default -F _trapline trapline
`;
}

function fish(table: [string, string[]][]): string {
  const lines = table.map(([path, words]) => {
    const seen = path
      .split(' ')
      .slice(1)
      .map((word) => `__fish_seen_subcommand_from ${word}`);
    return `complete -c trapline -n '${seen.join('; and ') || '__fish_use_subcommand'}' -a '${words.join(' ')}'\n`;
  });
  return lines.join('');
}

export function define(command: Command, wholeProgram: () => Promise<Command>): void {
  command
    .addArgument(new Argument('[shell]').choices(['bash', 'zsh', 'fish']).default('bash'))
    .addHelpText('after', '\nIn bash or zsh: source <(trapline completion bash)')
    .action(async (shell: string) => {
      const table = wordsAfter(await wholeProgram());
      const prelude =
        shell === 'zsh' ? '#compdef trapline\nautoload -U +X bashcompinit && bashcompinit\n' : '';
      process.stdout.write(shell === 'fish' ? fish(table) : prelude + bash(table));
    });
}
