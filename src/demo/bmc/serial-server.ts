import type { Duplex } from 'node:stream';
import {
  codecFor,
  HANDSHAKE,
  type SerialMode,
  terminalLine,
} from '../../../drivers/ipmi/link/serial-codecs.ts';
import type { Controller } from './controller.ts';
import type { Account } from './sessions.ts';

export interface SerialOptions {
  /** Terminal mode: nothing is answered before `SYS PWD`. */
  login?: boolean;
  /** Terminal mode: what comes in is sent back first. */
  echo?: boolean;
}

/** The BMC's end of a serial line. */
export function serveSerial(
  line: Duplex,
  mode: SerialMode,
  controller: Controller,
  account: Account,
  { login, echo }: SerialOptions,
): void {
  const codec = codecFor(mode);
  let admitted = !login;
  const command = (text: string): string => {
    if (!text.startsWith('SYS PWD')) return 'ERR C1';
    const right = text === `SYS PWD -U ${account.user} ${account.password}`;
    admitted = right || !login;
    return right || text === 'SYS PWD -X' ? 'OK' : 'ERR CC';
  };
  line.on('data', (chunk: Buffer) => {
    if (echo) line.write(chunk);
    for (const frame of codec.decode(chunk)) {
      if (frame.kind === 'text') line.write(terminalLine(command(frame.text)));
      if (frame.kind !== 'message') continue;
      if (mode === 'serial-basic') line.write(Buffer.of(HANDSHAKE));
      for (const reply of controller.handle(frame.message, admitted ? account.level : 0))
        line.write(codec.encode(reply));
    }
  });
}
