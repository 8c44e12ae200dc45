/** The contract between the gateway and a driver from another package: `trapline/driver`. */
export type { Alarm, AlarmType } from './model/alarm.ts';
export type { EventType, ProbableCause } from './model/cause.ts';
export { type Clock, every, sleep, type Timer } from './model/clock.ts';
export type * from './model/driver.ts';
export type * from './model/equipment.ts';
export { type ErrorCode, TraplineError } from './model/errors.ts';
export type { Logger } from './model/logger.ts';
export type * from './model/observation.ts';
export type { Severity } from './model/severity.ts';
export type * from './model/trap.ts';
