// Alarm severity assignment profiles (ITU-T Q.827.1, 7.4). A profile's match is its association.
import * as z from 'zod';
import { describeMatch } from '../../filters/match.ts';
import { type SeverityProfile, severityProfileSchema } from '../config.ts';
import type { SeverityProfileJson } from '../json.ts';
import type { AlarmList } from '../list.ts';
import type { Operations } from '../operations.ts';
import type { AlarmControls } from '../service.ts';
import type { Named } from './control.ts';
import { writtenDuration } from './written.ts';

export function writtenProfile(
  profile: SeverityProfile,
): Omit<SeverityProfileJson, 'name' | 'origin'> {
  const { match, severity, after } = profile;
  return {
    match: { ...match },
    severity,
    after: after === undefined ? undefined : writtenDuration(after),
  };
}

export function severityControl(
  list: AlarmList,
  operations: Operations,
): AlarmControls['severities'] {
  const { severities } = list;
  return {
    noun: severities.noun,
    // Through a patch or a table row an empty match arrives as none.
    schema: z.preprocess((keys) => ({ match: {}, ...(keys as object) }), severityProfileSchema),
    keys: severityProfileSchema.shape,
    room: () => severities.room(),
    all: () => severities.all(),
    written: writtenProfile,
    check: (name) => severities.check(name),
    put(tx, actor, name, settings): SeverityProfile & Named {
      const { item, isNew } = severities.put(tx, name, settings);
      const meaning = `${item.severity}${item.after === undefined ? '' : ` after ${writtenDuration(item.after)}`} for ${describeMatch(item.match)}`;
      operations.audit(
        tx,
        actor,
        `${isNew ? 'Added' : 'Changed'} severity profile ${name}: ${meaning}`,
      );
      list.reassess(tx);
      return item;
    },
    remove(tx, actor, name): SeverityProfile & Named {
      const item = severities.remove(tx, name);
      operations.audit(tx, actor, `Removed severity profile ${name}`);
      list.reassess(tx);
      return item;
    },
  };
}
