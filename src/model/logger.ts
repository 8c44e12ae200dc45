export type LogLevel = 'debug' | 'info' | 'warn' | 'error';

/** One line of plain text for each call. The logger escapes control characters. */
export interface Logger {
  debug(message: string): void;
  info(message: string): void;
  warn(message: string): void;
  error(message: string): void;
}

const ignore = (): void => {};
export const silentLogger: Logger = { debug: ignore, info: ignore, warn: ignore, error: ignore };

/** Puts `subject: ` before each message. */
export function scopedLogger(log: Logger, subject: string): Logger {
  return {
    debug: (message: string): void => log.debug(`${subject}: ${message}`),
    info: (message: string): void => log.info(`${subject}: ${message}`),
    warn: (message: string): void => log.warn(`${subject}: ${message}`),
    error: (message: string): void => log.error(`${subject}: ${message}`),
  };
}
