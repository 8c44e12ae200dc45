import { isAbsolute, parse } from 'node:path';
import type { AlarmType } from '../../../model/alarm.ts';
import { TraplineError } from '../../../model/errors.ts';
import { NOTIFICATION_NUMBERS, type TrapKind } from '../../../model/notification.ts';
import { shippedProfiles, summariseProfile } from '../../../profiles/alarm-types.ts';
import { BUNDLE_NUMBER, DIRECTION, FIELD, type Field, TREND } from '../../../snmp/delivery/wire.ts';
import type { SnmpSettings } from '../config.ts';
import { eventType, operatorState, probableCause, severity } from '../mibs/conventions.ts';
import type { Declaration, NotifyObjects } from '../smi/declaration.ts';
import {
  dateAndTime,
  enumeration,
  octets,
  type Syntax,
  text,
  truthValue,
  unsigned32,
} from '../smi/syntax.ts';
import { managerTable, reportedTable } from './tables.ts';

const FIELDS: Record<Field, [Syntax<unknown>, string]> = {
  trapNum: [
    unsigned32,
    'The number of this notification for this manager: from 1 without gaps, and after 4294967295 comes 1. It is 0 in what "trapline manager" itself has found.',
  ],
  managerIndex: [unsigned32, "The manager's row in traplineManagerTable."],
  epoch: [unsigned32, 'The value of traplineSiteEpoch.'],
  ackedThrough: [unsigned32, 'The value of traplineManagerAckedThrough when this copy was sent.'],
  site: [text(64), 'The name of the site.'],
  alarmId: [unsigned32, 'The id of the alarm, or 0 for an event.'],
  resource: [text(), 'What is at fault.'],
  type: [text(), 'The kind of fault.'],
  severity: [severity, 'The severity after the change.'],
  eventType: [eventType, 'The X.733 event type.'],
  probableCause: [probableCause, 'The probable cause.'],
  time: [dateAndTime, 'When it happened, however much later it is sent.'],
  text: [text(), 'The fault in words, cut to fit the datagram.'],
  raw: [octets(1024), 'The 16 bytes of the SEL record behind it, or empty.'],
  kind: [enumeration(NOTIFICATION_NUMBERS), 'The generic notification that this one stands for.'],
  dropped: [unsigned32, 'How many notifications were dropped.'],
  lastTrapNum: [unsigned32, 'The value of traplineManagerLastTrapNum.'],
  operatorState: [operatorState, 'What an operator has done about the alarm.'],
  seq: [
    unsigned32,
    'Added by "trapline manager" to what it forwards: its own number, over all sites.',
  ],
  id: [
    text(64),
    'It never means two notifications, and every copy has the same. This and the objects after it follow those that a notification lists, where they apply and as far as the datagram has room.',
  ],
  run: [
    text(64),
    'It changes each time that the gateway starts, and tells copies of a site apart.',
  ],
  source: [text(64), 'The source that reported it.'],
  qualifier: [text(), 'Tells apart alarms of one type on one resource.'],
  raisedAt: [dateAndTime, 'When the alarm was raised, unless that is traplineTrapTime.'],
  rootCause: [unsigned32, 'The id of the alarm that explains this one.'],
  trend: [enumeration(TREND), 'The severity beside the one before.'],
  observed: [text(32), 'The reading that crossed a threshold, as a decimal number.'],
  threshold: [text(32), 'The threshold that it crossed, as a decimal number.'],
  direction: [enumeration(DIRECTION), 'Which way the reading crossed the threshold.'],
  unit: [text(), 'Of the reading and the threshold.'],
  operator: [text(), 'Who set the operator state.'],
  operatorSystem: [text(), 'Where that operator acted from.'],
  operatorTime: [dateAndTime, 'When that operator acted.'],
  note: [text(), 'What that operator wrote.'],
  clearedBy: [text(), 'The operator who cleared the alarm.'],
  clearedFrom: [text(), 'Where that operator acted from.'],
  operatorClears: [
    truthValue,
    'The equipment will never report it gone, so an operator clears it.',
  ],
  bundle: [octets(1400), 'Notifications in JSON, compressed as in RFC 1950.'],
  receipt: [
    octets(512),
    'As traplineManagerReceipt. "trapline manager" answers an inform with it, in place of the notification.',
  ],
  sensor: [text(), 'The id of the reading behind it.'],
  specificProblem: [text(), 'The X.733 specific problem.'],
  repairAdvice: [text(), 'The X.733 proposed repair action.'],
  clearsAt: [text(32), 'The reading at which the alarm clears again, as a decimal number.'],
  backedUp: [truthValue, 'The X.733 backed-up status: whether something else has taken over.'],
  backUpObject: [text(), 'The resource that has taken over.'],
};

/** `power supply` and `power-supply` become `PowerSupply`. */
function capitalised(words: string): string {
  return words.replace(/(?:^|[^a-z\d]+)([a-z\d]?)/gi, (_, letter: string) => letter.toUpperCase());
}

const nameOf = (field: Field): string => (field === 'trapNum' ? 'Num' : capitalised(field));
const objects = (...fields: Field[]): string[] =>
  fields.map((field) => `traplineTrap${nameOf(field)}`);

const trapObjects: NotifyObjects = {
  kind: 'notifyObjects',
  name: 'traplineTrap',
  arcs: [1, 5],
  description: 'What notifications carry.',
  objects: (Object.keys(FIELDS) as Field[]).map((field) => {
    const [syntax, description] = FIELDS[field];
    return { arc: FIELD[field], name: nameOf(field), syntax, description };
  }),
};

const ROW: Field[] = ['managerIndex', 'epoch', 'ackedThrough', 'site'];
const DETAILS: Field[] = [
  'alarmId',
  'resource',
  'type',
  'severity',
  'eventType',
  'probableCause',
  'time',
  'text',
];
const ALARM = objects('trapNum', ...ROW, ...DETAILS, 'raw');
const TYPED = objects('trapNum', ...ROW, 'kind', ...DETAILS);

const GENERIC: Record<TrapKind, [string[], string]> = {
  raised: [ALARM, 'An alarm has become active.'],
  changed: [ALARM, 'The severity or text of an active alarm has changed.'],
  cleared: [ALARM, 'An alarm is no longer active.'],
  event: [ALARM, 'Something happened that has no state and no clear.'],
  heartbeat: [
    objects(...ROW, 'lastTrapNum'),
    'The site is alive. It is not numbered and not confirmed.',
  ],
  listRebuilt: [
    objects('trapNum', ...ROW, 'dropped'),
    'With a count of 0, what the manager knew of the site is void, and each active alarm follows. Otherwise that many notifications were dropped, and the present state of each alarm among them follows.',
  ],
  operatorState: [
    [...ALARM, ...objects('operatorState')],
    'An operator has acknowledged or closed an alarm, or taken that back.',
  ],
  storageFailed: [
    objects(...ROW, 'lastTrapNum'),
    'Sent in place of the heartbeat while the journal cannot be written, so that nothing new is reported.',
  ],
};

const BUNDLE: Declaration = {
  kind: 'notification',
  name: 'traplineBundle',
  arcs: [0, BUNDLE_NUMBER],
  objects: objects('trapNum', ...ROW, 'lastTrapNum', 'run', 'bundle'),
  description:
    'Many notifications, of which traplineTrapNum is the first. It goes only to a manager that has asked for it with traplineManagerReceipt.',
};

export interface TypedProfile {
  name: string;
  alarmTypes: readonly AlarmType[];
}

/** Users' own device profiles, which sources name by path. */
function configuredProfiles(config: SnmpSettings | undefined): TypedProfile[] {
  return (config?.sources ?? []).flatMap((source) => {
    const path = source.type !== 'external' && 'profile' in source ? source.profile : undefined;
    if (typeof path !== 'string' || !isAbsolute(path)) return [];
    const refuse = (message: string): Error =>
      new TraplineError('config', `${source.name}: ${message}`);
    return { ...summariseProfile(path, refuse), name: parse(path).name };
  });
}

// SMIv2 allows 64 characters (RFC 2578 section 3.1).
const LONGEST_NAME = 64;

/** `R.2.p.0.n` for each alarm type that has numbers. The first to claim an OID names it. */
function typedNotifications(profiles: readonly TypedProfile[]): Declaration[] {
  const declared = new Map<string, Declaration>();
  const names = new Set<string>();
  const unique = (wanted: string, suffix: string): string => {
    const fits = wanted.length <= LONGEST_NAME && !names.has(wanted.toLowerCase());
    const name = fits ? wanted : wanted.slice(0, LONGEST_NAME - suffix.length) + suffix;
    names.add(name.toLowerCase());
    return name;
  };
  for (const { name, alarmTypes } of profiles) {
    for (const { type, description, trap } of alarmTypes) {
      if (!trap || declared.has(`${trap.profile}.${trap.number}`)) continue;
      const { profile, number } = trap;
      const node = declared.get(`${profile}`) ?? {
        kind: 'node',
        name: unique(`traplineTyped${capitalised(name).slice(0, 20)}`, `P${profile}`),
        arcs: [2, profile],
      };
      declared.set(`${profile}`, node);
      declared.set(`${profile}.${number}`, {
        kind: 'notification',
        name: unique(node.name + capitalised(type), `P${profile}N${number}`),
        arcs: [2, profile, 0, number],
        description: `Alarm type ${type}: ${description.replace(/\.$/, '')}. traplineTrapKind tells a raise from a clear.`,
        objects: TYPED,
      });
    }
  }
  return [...declared.values()];
}

/** Delivery's share of TRAPLINE-MIB. With a configuration, it has the types of users' own profiles. */
export function deliveryDeclarations(
  config: SnmpSettings | undefined,
  drivers: readonly TypedProfile[],
): Declaration[] {
  const generic = (Object.keys(GENERIC) as TrapKind[]).map(
    (kind): Declaration => ({
      kind: 'notification',
      name: `trapline${capitalised(kind)}`,
      arcs: [0, NOTIFICATION_NUMBERS[kind]],
      objects: GENERIC[kind][0],
      description: GENERIC[kind][1],
    }),
  );
  const typed = typedNotifications([
    ...drivers,
    ...shippedProfiles(),
    ...configuredProfiles(config),
  ]);
  return [managerTable, trapObjects, reportedTable, ...generic, BUNDLE, ...typed];
}
