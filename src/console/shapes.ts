import type { GatewayStatus } from '../api/status.ts';
import type { Severity } from '../model/severity.ts';

export interface FleetStatus {
  role: 'manager';
  version: string;
  sites: { total: number; reachable: number; unreachable: number };
  alarms: Record<Severity, number>;
  outputs: { name: string; type: string; backlog: number; error: string | null }[];
}

export interface SiteJson {
  site: string;
  address: string;
  state: 'up' | 'unreachable';
  worstSeverity: Severity | null;
  activeAlarms: number;
  lastContact: string | null;
  epoch: number;
  managerIndex: number;
  appliedThrough: number;
  lastTrapNum: number;
  backlog: number;
  liningUp: boolean;
  storageFailed: boolean;
}

export type Status = GatewayStatus | FleetStatus;

export interface RegisterJson {
  point: string;
  end: 'near' | 'far';
  period: '15m' | '24h';
  start: string;
  es: number;
  ses: number;
  bbe: number;
  uas: number;
  suspect: boolean;
}
export interface PointJson {
  point: string;
  source: string;
}
export interface OutageJson {
  point: string;
  end: string;
  start: string;
  stop: string | null;
}
