/** The OSS side, as `trapline/manager`. */

export { type Output, PermanentFailure, RetryLater } from '../outputs/output.ts';
export type { SiteAlarm } from './alarm-table.ts';
export type { ManagerStatus, SiteJson } from './api.ts';
export { loadManagerConfig, type ManagerConfig, parseManagerConfig } from './config.ts';
export type { Emitted } from './history.ts';
export { type ManagerOptions, type RunningManager, startManager } from './manager.ts';
export type { ManagerNotification } from './notification.ts';
