import type { Logger } from '../model/logger.ts';

/**
 * Tells systemd that the service is ready, and feeds its watchdog from the event loop, so that a
 * process that hangs is restarted. Node.js has no local datagram sockets, so systemd's own
 * program carries the messages. Without systemd it does nothing.
 */
export async function notifySystemd(log: Logger): Promise<void> {
  const { NOTIFY_SOCKET, WATCHDOG_USEC, PATH } = process.env;
  if (!NOTIFY_SOCKET) return;
  // An action's program must not be able to speak for the service.
  delete process.env.NOTIFY_SOCKET;
  const { execFile } = await import('node:child_process');
  const send = (message: string): void => {
    execFile('systemd-notify', [message], { env: { NOTIFY_SOCKET, PATH } }, (error) => {
      if (error) log.warn(`cannot tell systemd ${message}: ${error.message.trim()}`);
    });
  };
  send('READY=1');
  const period = Number(WATCHDOG_USEC) / 1000 / 4;
  if (period > 0) setInterval(() => send('WATCHDOG=1'), period).unref();
}
