import { pino } from 'pino';
import type { Logger, LogLevel } from '../model/logger.ts';
import { printable } from '../model/text.ts';

export interface ProcessLogger extends Logger {
  setLevel(level: LogLevel): void;
}

/** The log of a long-running command, on standard error: plain lines, or JSON lines. */
export function processLogger(level: LogLevel, json = false): ProcessLogger {
  const write = (line: string): void => {
    const { time, level: label, msg } = JSON.parse(line);
    process.stderr.write(json ? line : `${time} ${label.padEnd(5)} ${msg}\n`);
  };
  const formatters = { level: (label: string): object => ({ level: label }) };
  const log = pino(
    { level, base: null, formatters, timestamp: pino.stdTimeFunctions.isoTime },
    { write },
  );
  return {
    debug: (message: string): void => log.debug(printable(message)),
    info: (message: string): void => log.info(printable(message)),
    warn: (message: string): void => log.warn(printable(message)),
    error: (message: string): void => log.error(printable(message)),
    setLevel(next: LogLevel): void {
      log.level = next;
    },
  };
}

/** Resolves with the name of the first SIGINT or SIGTERM. A second one ends the process at once. */
export function stopSignal(): Promise<string> {
  return new Promise((resolve) => {
    const stop = (signal: string): void => {
      process.off('SIGINT', stop).off('SIGTERM', stop);
      resolve(signal);
    };
    process.on('SIGINT', stop).on('SIGTERM', stop);
  });
}
