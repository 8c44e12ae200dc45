import type { Control, Named } from '../alarms/control/control.ts';
import type { Actor } from '../model/alarm.ts';
import type { ReadonlyOrderedMap } from '../model/ordered-map.ts';
import type { Transaction } from '../model/storage.ts';
import type { FileRequestSettings, JobRequest, MonitorSettings } from './config.ts';
import type { JobRecord } from './job-record.ts';
import type { Measured, PointAction } from './measured.ts';

export type Monitor = MonitorSettings & Named;

export interface Job extends Named {
  readonly record: JobRecord;
}

export interface FileRecord {
  name: string;
  bytes: number;
  createdAt: number;
  /** Steady time, which orders the files. */
  at: number;
  /** Absent only until the start has numbered the files of the first release. */
  transferId?: number;
}

export interface FileRequest extends Named {
  readonly settings: FileRequestSettings;
  readonly actor: Actor;
  readonly transferId: number;
  /** `at` is the steady time. */
  readonly outcome?: { at: number; file?: string; failure?: string };
}

export interface WaitingFiles {
  /** Ask again after a change. */
  byTransferId(): ReadonlyOrderedMap<FileRecord>;
  /** Up to `length` bytes from `offset`, for a reader that cannot wait for a stream. */
  readAt(name: string, offset: number, length: number): Buffer;
  /** The file has arrived, so it is deleted. */
  confirm(tx: Transaction, actor: Actor, name: string): void;
}

/** What takes a transaction is an operator's action, and logs who asked. */
export interface PmService extends Measured {
  readonly monitors: Control<MonitorSettings, Monitor>;
  readonly jobs: Control<JobRequest, Job>;
  readonly fileRequests: Control<FileRequestSettings, FileRequest>;
  readonly files: WaitingFiles;
  /** `words` name the points in the log. */
  actOnPoints(
    tx: Transaction,
    actor: Actor,
    action: PointAction,
    indexes: readonly number[],
    words: string,
  ): void;
  resetReadings(tx: Transaction, actor: Actor, indexes: readonly number[], words: string): void;
}
