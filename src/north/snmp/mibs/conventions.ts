import { EVENT_TYPES, PROBABLE_CAUSES } from '../../../model/cause.ts';
import { SNMP_SEVERITY } from '../../../model/severity.ts';
import { convention, enumeration } from '../smi/syntax.ts';

// These repeat the numbers of RFC 3877, so that the module loads without any module but SNMP's own.

export const severity = convention(
  'TraplineSeverity',
  'A perceived severity of X.733, numbered as ItuPerceivedSeverity is.',
  enumeration(SNMP_SEVERITY),
);

export const eventType = convention(
  'TraplineEventType',
  'An event type of X.733 or X.736, numbered as IANAItuEventType is.',
  enumeration(EVENT_TYPES),
);

export const probableCause = convention(
  'TraplineProbableCause',
  'A probable cause, numbered as IANAItuProbableCause is.',
  enumeration(PROBABLE_CAUSES),
);

export const operatorState = convention(
  'TraplineHandling',
  'What an operator has done about an alarm: nothing, acknowledged it, or closed it.',
  enumeration({ none: 1, ack: 2, closed: 3 }),
);

export const status = convention(
  'TraplineStatus',
  'The condition of a sensor, a part, a subsystem or a whole source.',
  enumeration({ ok: 1, warning: 2, critical: 3, 'non-recoverable': 4, unknown: 5 }),
);
