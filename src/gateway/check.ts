/** All that can be known of a configuration without starting anything. */
import { checkSourceProfile } from '../../drivers/kit/trial.ts';
import type { UserDocument } from '../config/document.ts';
import { TraplineError } from '../model/errors.ts';
import { detachedDriver } from '../sources/detached.ts';
import { gatewaySchema, isOfManager } from './config.ts';
import { DEFINITIONS, definitionOf } from './drivers.ts';
import { type Remark, reviewGateway, reviewManager } from './review.ts';
import type { SourceConfig } from './sources-config.ts';

export interface Verdict {
  counts: Record<string, number>;
  /** Each with its file and line. */
  warnings: string[];
}

function warningsOf(document: UserDocument, remarks: readonly Remark[]): string[] {
  const errors = remarks.filter(({ warning }) => !warning);
  if (errors.length > 0) throw document.error(errors);
  return document.describe(remarks);
}

/** A driver's message names its source, and often the key to change. */
function remarkOf(message: string, source: SourceConfig, at: number): Remark {
  const { name } = source;
  const inProfile = 'profile' in source && message.startsWith(`${source.profile}:`);
  const [, key = inProfile ? 'profile' : undefined] =
    new RegExp(`sources\\[${at}\\]\\.(\\w+)`).exec(message) ?? [];
  const own = message.startsWith(`${name}: `) ? message.slice(name.length + 2) : message;
  const lead = `sources[${at}].${key}: `;
  return {
    path: key ? ['sources', at, key] : ['sources', at],
    message: own.startsWith(lead) ? own.slice(lead.length) : own,
  };
}

/** Throws a `config` error with the file and line of whatever would keep the gateway from starting. */
export async function checkGateway(document: UserDocument): Promise<Verdict> {
  const config = document.parse(gatewaySchema);
  const remarks = await reviewGateway(config);
  let examples = 0;
  for (const [at, source] of config.sources.entries()) {
    try {
      await detachedDriver(DEFINITIONS, source, at, config.state);
      examples += await checkSourceProfile(source, await definitionOf(source)?.protocols?.());
    } catch (error) {
      if (!(error instanceof TraplineError)) throw error;
      remarks.push(...error.message.split('\n').map((line) => remarkOf(line, source, at)));
    }
  }
  const { sources, managers, rules } = config;
  return {
    counts: { sources: sources.length, managers: managers.length, rules: rules.length, examples },
    warnings: warningsOf(document, remarks),
  };
}

async function checkManager(document: UserDocument): Promise<Verdict> {
  const { managerSchema } = await import('../manager/config.ts');
  const config = document.parse(managerSchema);
  return {
    counts: { outputs: config.outputs.length },
    warnings: warningsOf(document, await reviewManager(config)),
  };
}

/** Checks a gateway's or a manager's configuration, whichever it is. */
export function checkDocument(document: UserDocument): Promise<Verdict> {
  return (isOfManager(document) ? checkManager : checkGateway)(document);
}
