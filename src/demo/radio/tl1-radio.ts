import { createServer, type Socket } from 'node:net';
import { type Clock, systemClock } from '../../model/clock.ts';
import { listen } from './listen.ts';

export interface RadioFault {
  aid: string;
  condition: string;
  code: 'CR' | 'MJ' | 'MN';
  text: string;
}

export const LINK_LOSS: RadioFault = {
  aid: 'RADIO-1-2',
  condition: 'LOS',
  code: 'CR',
  text: 'Loss of signal',
};

const LONGEST_COMMAND = 1024;
const RECORDS_IN_PART = 20;
const LARGEST_ATAG = 9999;

/** A microwave radio that speaks TL1 behind a terminal server. */
export class Tl1Radio {
  /** For a source's `path`. */
  path = '';
  readonly #clock: Clock;
  readonly #server = createServer((socket) => this.#serve(socket));
  readonly #sockets = new Set<Socket>();
  readonly #faults = new Map<string, RadioFault>();
  #atag = 0;
  #plugged = true;

  private constructor(clock: Clock) {
    this.#clock = clock;
  }

  static async start({
    port = 0,
    clock = systemClock,
  }: {
    port?: number;
    clock?: Clock;
  } = {}): Promise<Tl1Radio> {
    const radio = new Tl1Radio(clock);
    radio.path = `tcp://127.0.0.1:${await listen(radio.#server, port)}`;
    return radio;
  }

  raise(fault: RadioFault = LINK_LOSS): void {
    this.#faults.set(`${fault.aid} ${fault.condition}`, fault);
    const mark = { CR: '*C', MJ: '**', MN: '* ' }[fault.code];
    this.#announce(mark, 'ALM', this.#record(fault, fault.code));
  }

  clear(fault: RadioFault = LINK_LOSS): void {
    if (!this.#faults.delete(`${fault.aid} ${fault.condition}`)) return;
    this.#announce('A ', 'ALM', this.#record(fault, 'CL'));
  }

  event(aid: string, condition: string, text: string): void {
    this.#announce('A ', 'EVT', `"${aid}:${condition},TC,,,NEND,NA:\\"${text}\\""`);
  }

  /** While its cable is out, what the radio says is lost. */
  setPlugged(plugged: boolean): void {
    this.#plugged = plugged;
    if (!plugged) for (const socket of this.#sockets) socket.destroy();
  }

  stop(): Promise<void> {
    this.setPlugged(false);
    return new Promise((resolve) => this.#server.close(() => resolve()));
  }

  #serve(socket: Socket): void {
    socket.on('error', (): void => {});
    if (!this.#plugged) {
      socket.destroy();
      return;
    }
    this.#sockets.add(socket.setNoDelay(true));
    socket.on('close', () => this.#sockets.delete(socket));
    let held = '';
    socket.on('data', (chunk) => {
      const commands = (held + chunk.toString('latin1')).split(';');
      held = (commands.pop() ?? '').slice(-LONGEST_COMMAND);
      for (const command of commands) socket.write(this.#answer(command.trim()));
    });
  }

  #answer(command: string): string {
    const [verb = '', , , ctag = '0'] = command.split(':');
    if (verb === 'RTRV-HDR' || verb === 'ACT-USER') return this.#message(`M  ${ctag} COMPLD`, []);
    if (verb !== 'RTRV-ALM-ALL')
      return this.#message(`M  ${ctag} DENY`, ['ICNV', '/* Command not valid */']);
    const records = [...this.#faults.values()].map((fault) => this.#record(fault, fault.code));
    let answer = '';
    do {
      const part = records.splice(0, RECORDS_IN_PART);
      answer += this.#message(`M  ${ctag} COMPLD`, part, records.length > 0 ? '>' : ';');
    } while (records.length > 0);
    return answer;
  }

  #announce(mark: string, subject: string, record: string): void {
    this.#atag = (this.#atag % LARGEST_ATAG) + 1;
    const message = this.#message(`${mark} ${this.#atag} REPT ${subject} EQPT`, [record]);
    for (const socket of this.#sockets) socket.write(message);
  }

  #record({ aid, condition, text }: RadioFault, code: string): string {
    const [date, time] = this.#stamp();
    return `"${aid}:${code},${condition},SA,${date.slice(3)},${time.replaceAll(':', '-')},NEND,RCV:\\"${text}\\""`;
  }

  #message(identifier: string, lines: readonly string[], terminator = ';'): string {
    const body = lines.map((line) => `   ${line}\r\n`).join('');
    return `\r\n\n   HILLTOP ${this.#stamp().join(' ')}\r\n${identifier}\r\n${body}${terminator}`;
  }

  #stamp(): [date: string, time: string] {
    const now = new Date(this.#clock.now()).toISOString();
    return [now.slice(2, 10), now.slice(11, 19)];
  }
}
