// Free of zod: the direct `sensors` command uses it and must start quickly.
import type { Reading, Status, Subsystem, Thresholds } from '../model/equipment.ts';
import type { Severity } from '../model/severity.ts';

export interface SensorJson {
  source: string;
  id: string;
  name: string;
  owner?: number;
  lun?: number;
  number?: number;
  entity: string | null;
  type: string;
  value: number | null;
  unit: string;
  status: Status;
  severity?: Severity;
  note?: string;
  states: string[];
  thresholds: Thresholds;
  precision?: number;
  subsystem?: Subsystem;
  resource?: string;
}

export function sensorJson(source: string, reading: Reading): SensorJson {
  const { id, name, owner, lun, number, type, value, unit, status, thresholds } = reading;
  return {
    source,
    id,
    name,
    owner,
    lun,
    number,
    entity: reading.entity ?? null,
    type,
    value,
    unit,
    status,
    severity: reading.severity,
    note: reading.note,
    states: [...reading.states],
    thresholds,
    precision: reading.precision,
    subsystem: reading.subsystem,
    resource: reading.resource,
  };
}
