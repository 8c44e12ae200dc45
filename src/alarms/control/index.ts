import { describeLogFilter } from '../filtered-log.ts';
import type { AlarmList } from '../list.ts';
import type { Operations } from '../operations.ts';
import type { AlarmControls } from '../service.ts';
import { ruleControl } from './rules.ts';
import { severityControl } from './severities.ts';
import { shelfControl } from './shelves.ts';

export function alarmControls(list: AlarmList, operations: Operations): AlarmControls {
  return {
    rules: ruleControl(list, operations),
    shelves: shelfControl(list, operations),
    severities: severityControl(list, operations),
    log: list.log,
    setLogFilter(tx, actor, filter): void {
      if (JSON.stringify(filter) === JSON.stringify(list.log.filter)) return;
      list.log.setFilter(tx, filter);
      operations.audit(tx, actor, describeLogFilter(filter));
    },
  };
}
