import type { SnmpSettings } from './config.ts';
import { DEFAULT_ROOT } from './config.ts';
import { CONTROL_OBJECTS } from './control/index.ts';
import { deliveryDeclarations, type TypedProfile } from './managers/mib.ts';
import { CORE_OBJECTS, EQUIPMENT_OBJECTS } from './mibs/trapline-mib.ts';
import { exchangeTable } from './operate/table.ts';
import type { Declaration } from './smi/declaration.ts';
import { moduleText } from './smi/module.ts';

/** TRAPLINE-MIB for a configuration's root and device profiles, or for the defaults. */
export async function mibText(
  config: SnmpSettings | undefined,
  version: 1 | 2,
  drivers: readonly TypedProfile[],
): Promise<string> {
  const declarations: Declaration[] = [
    { kind: 'node', name: 'traplineObjects', arcs: [1] },
    { kind: 'node', name: 'traplineTyped', arcs: [2] },
    ...CORE_OBJECTS,
    ...EQUIPMENT_OBJECTS,
    exchangeTable,
    ...CONTROL_OBJECTS,
    ...(await deliveryDeclarations(config, drivers)),
  ];
  return moduleText(declarations, config?.snmp?.root ?? DEFAULT_ROOT, version);
}
