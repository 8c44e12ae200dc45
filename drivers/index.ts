import { host } from './host/definition.ts';
import { ipmi } from './ipmi/definition.ts';
import { modbus } from './modbus/definition.ts';
import { mqtt } from './mqtt/definition.ts';
import { osmocom } from './osmocom/definition.ts';
import { ping } from './ping/definition.ts';
import { redfish } from './redfish/definition.ts';
import { serial } from './serial/definition.ts';
import { snmp } from './snmp/definition.ts';
import { syslog } from './syslog/definition.ts';

/** Every driver that ships with Trapline, in the order in which `init` writes their examples. */
export const DRIVERS = [
  host,
  ipmi,
  redfish,
  snmp,
  serial,
  mqtt,
  osmocom,
  modbus,
  syslog,
  ping,
] as const;
