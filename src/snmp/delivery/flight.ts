/** What a window is told, and what it gives. */
import type { Cargo } from './loader.ts';

export interface WindowSettings {
  window: number;
  reorders: boolean;
  timeout: number;
  tries: number;
  probe: number | null;
  overtake?: boolean | undefined;
  delivery?: string;
}

/** What `trapline manager` tells beside a confirmation. */
export interface Holding {
  managerRun: number;
  /** Stored, and waiting there for earlier ones. */
  positions: readonly number[];
  /** When the datagram that it answers was sent, if it says. */
  sentAt?: number | undefined;
}

/** A datagram that was sent and is not confirmed. */
export interface Flight extends Cargo {
  /** Copies so far, with the one that is due now. */
  readonly sends: number;
}

export interface OpenFlight extends Flight {
  sends: number;
  readonly bytes: number;
  /** Sends since the manager last confirmed anything. */
  strikes: number;
  firstSentAt: number;
  lastSentAt: number;
  /** Its latest copy's place among all sends. */
  serial: number;
  dueAt: number;
  /** Its timeout before back-off. */
  patience: number;
}
