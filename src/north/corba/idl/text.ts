import { FIELDS } from '../events.ts';
import { printModules } from '../orb/idl.ts';
import { Module } from '../orb/module.ts';
import { alarmDefs, alarmSystem } from './alarm-irp.ts';
import { entryPointSystem } from './entry-point-irp.ts';
import { genericDefs, genericSystem, PREFIX } from './generic.ts';
import { own, q821 } from './itu.ts';
import { notificationBodies, notificationDefs, notificationSystem } from './notification-irp.ts';
import { OMG_FILES } from './omg.ts';

/** A module with the keys of `filterable_data` that belong to it. */
function withKeys(module: Module, inHeader: boolean): Module {
  const extended = new Module(PREFIX, module.name);
  const fields = Object.entries(FIELDS).filter(([, field]) => !!field.header === inHeader);
  const keys = fields.map(([key, { name }]) => [name.toUpperCase(), key]);
  extended.constants('AttributeNameValue', Object.fromEntries(keys));
  extended.declarations.push(...module.declarations);
  return extended;
}

/** What `trapline idl` prints. */
export function idlText(): string {
  const modules = [
    genericDefs,
    genericSystem,
    withKeys(notificationDefs, true),
    notificationBodies,
    notificationSystem,
    withKeys(alarmDefs, false),
    alarmSystem,
    entryPointSystem,
    q821,
    own,
  ];
  return `// Trapline's Alarm IRP (3GPP TS 32.111-3), Notification IRP (TS 32.303) and Entry Point IRP
// (TS 32.363), Release 6, and alarm synchronisation, summary and heartbeat after ITU-T Q.821.1.
// The object keys are "EPIRP", "AlarmIRP", "NotificationIRP", "AlarmSynchronization",
// "AlarmSummary" and "Heartbeat".

#ifndef TRAPLINE_IRP_IDL
#define TRAPLINE_IRP_IDL

${OMG_FILES.map((file) => `#include <${file}>`).join('\n')}

${printModules(modules)}

#endif
`;
}
