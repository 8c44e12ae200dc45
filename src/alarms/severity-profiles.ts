import { MatchList } from '../filters/match.ts';
import type { Subject } from '../model/alarm.ts';
import { type Severity, severityRank } from '../model/severity.ts';
import type { SeverityProfile } from './config.ts';

type Assigned = SeverityProfile['severity'];

/** What the profiles with `after` make of an alarm of some age. */
export interface Escalation {
  severity: Severity;
  /** The age at which it next gets worse. */
  nextAge?: number;
}

/** The severity profiles in force. */
export class SeverityProfiles {
  readonly #plain: MatchList<SeverityProfile>;
  /** One list for each pair of delay and severity, since several may fit one alarm in turn. */
  readonly #steps: { after: number; severity: Severity; profiles: MatchList<SeverityProfile> }[];

  constructor(items: readonly SeverityProfile[]) {
    this.#plain = new MatchList(items.filter(({ after }) => after === undefined));
    const groups = new Map<string, SeverityProfile[]>();
    for (const item of items.filter(({ after }) => after !== undefined)) {
      const key = `${item.after} ${item.severity}`;
      if (!groups.get(key)?.push(item)) groups.set(key, [item]);
    }
    this.#steps = [...groups.values()].map((group) => {
      const { after = 0, severity } = group[0] as SeverityProfile;
      return { after, severity: severity as Severity, profiles: new MatchList(group) };
    });
  }

  assigned(given: Subject): Assigned | undefined {
    return this.#plain.first(given)?.severity;
  }

  /** Undefined if no such profile fits. Time never makes an alarm milder than `base`. */
  escalation(given: Subject, base: Severity, age: number): Escalation | undefined {
    if (this.#steps.length === 0) return undefined;
    const steps = this.#steps.filter(({ profiles }) => profiles.first(given));
    if (steps.length === 0) return undefined;
    let severity = base;
    for (const step of steps) {
      if (step.after <= age && severityRank(step.severity) > severityRank(severity)) {
        severity = step.severity;
      }
    }
    const ahead = steps.filter((step) => severityRank(step.severity) > severityRank(severity));
    if (ahead.length === 0) return { severity };
    return { severity, nextAge: Math.min(...ahead.map(({ after }) => after)) };
  }
}
