import type { Core } from '../../core.ts';
import type { SnmpSettings } from './config.ts';

/** What the SNMP side is handed. */
export type SnmpCore = Core<SnmpSettings>;
