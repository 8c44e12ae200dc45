import { SerialPort } from 'serialport';
import { messageOf } from '../../../src/model/errors.ts';
import { APP, GET_DEVICE_ID, INSUFFICIENT_PRIVILEGE, messageFor } from './message.ts';
import { codecFor, type SerialCodec, type SerialMode, terminalLine } from './serial-codecs.ts';
import {
  ask,
  askAlone,
  type Connection,
  ignore,
  type LinkContext,
  logoutPatience,
  type Patience,
  passwordError,
  type Reply,
  type Transport,
} from './transport.ts';
import { type IpmiRequest, LinkError } from './types.ts';

/** ipmitool's default. */
const DEFAULT_BAUD = 9600;

class SerialConnection implements Connection {
  onReply: (reply: Reply) => void = ignore;
  onLost: (cause: string) => void = ignore;
  readonly #context: LinkContext;
  readonly #port: SerialPort;
  readonly #mode: SerialMode;
  readonly #codec: SerialCodec;
  #onText: (text: string) => void = ignore;
  #loggedIn = false;

  constructor(context: LinkContext, port: SerialPort, mode: SerialMode) {
    this.#context = context;
    this.#port = port;
    this.#mode = mode;
    this.#codec = codecFor(mode);
    port.on('data', (chunk: Buffer) => this.#receive(chunk));
    port.on('error', (error) => this.onLost(messageOf(error)));
    port.on('close', () => this.onLost('the serial port has gone'));
  }

  /** Finds the BMC. Most serial channels have no sessions, so it logs in only when refused. */
  async greet(): Promise<void> {
    const context = this.#context;
    const { options, nameOf } = context;
    const response = await askAlone(context, this, { netFn: APP, command: GET_DEVICE_ID }, 63);
    if (!response) {
      throw new LinkError(
        'ipmi.unreachable',
        `no answer from the BMC at ${this.#port.baudRate} baud; check the cable, ${nameOf('baud')}, and that the BMC's port is in ${this.#mode.slice(7)} mode`,
      );
    }
    if (response.code !== INSUFFICIENT_PRIVILEGE) return;
    if (this.#mode === 'serial-basic') {
      throw new LinkError(
        'ipmi.privilege',
        `the BMC's serial channel wants a login, which basic mode lacks here; make the channel session-less, or set ${nameOf('interface')} to serial-terminal`,
      );
    }
    // Table 14-13. A bracket or a control character would end the command early.
    const { user, password = '' } = options;
    if (/[[\]\p{Cc}]/u.test(`${user}${password}`)) {
      throw new LinkError(
        'ipmi.password',
        `terminal mode cannot carry brackets or control characters; change ${nameOf('password')}`,
      );
    }
    const answer = await this.#command(
      context,
      `SYS PWD ${user ? `-U ${user}` : '-N'} ${password}`.trimEnd(),
    );
    if (!answer?.startsWith('OK')) throw passwordError(context);
    this.#loggedIn = true;
  }

  send(request: IpmiRequest, sequence: number): void {
    this.#write(this.#codec.encode(messageFor(request, sequence)));
  }

  async close(patient: boolean): Promise<void> {
    if (this.#loggedIn) await this.#command(logoutPatience(this.#context, patient), 'SYS PWD -X');
    if (this.#port.isOpen) await new Promise((closed) => this.#port.close(closed));
  }

  #command(patience: Patience, text: string): Promise<string | undefined> {
    const listen = (answer: (text: string) => void): void => {
      this.#onText = answer;
    };
    return ask(patience, listen, () => this.#write(terminalLine(text)));
  }

  #write(bytes: Buffer): void {
    // A line that takes nothing must not make the retries pile up.
    if (this.#port.isOpen && this.#port.writableLength < 4096) this.#port.write(bytes);
  }

  // A BMC in terminal mode may echo what it is sent.
  #receive(chunk: Buffer): void {
    for (const frame of this.#codec.decode(chunk)) {
      if (frame.kind === 'malformed') this.#context.counters.malformed++;
      else if (frame.kind === 'text') {
        if (!/^SYS/i.test(frame.text)) this.#onText(frame.text.toUpperCase());
      } else if (frame.message.netFn % 2 === 1) {
        // The BMC ends an idle login; a new connection logs in again.
        const expired =
          this.#loggedIn &&
          frame.message.command === GET_DEVICE_ID &&
          frame.message.data[0] === INSUFFICIENT_PRIVILEGE;
        if (expired) this.onLost('its login has expired');
        else this.onReply(frame.message);
      }
    }
  }
}

/** IPMI over a serial line, in terminal or basic mode. */
export class SerialTransport implements Transport {
  readonly address: string;
  /** A BMC need buffer only one message from its serial port. */
  readonly window = 1;
  readonly expires = true;
  readonly #context: LinkContext;
  readonly #mode: SerialMode;

  constructor(context: LinkContext, mode: SerialMode) {
    this.#context = context;
    this.#mode = mode;
    this.address = context.options.path ?? '';
  }

  async connect(): Promise<Connection> {
    const baudRate = this.#context.options.baud ?? DEFAULT_BAUD;
    const port = new SerialPort({ path: this.address, baudRate, autoOpen: false });
    const failure = await new Promise<Error | null>((opened) => port.open(opened));
    if (failure)
      throw new LinkError('ipmi.device', this.#explain(failure.message), { cause: failure });
    const connection = new SerialConnection(this.#context, port, this.#mode);
    try {
      await connection.greet();
      return connection;
    } catch (error) {
      await connection.close(false);
      throw error;
    }
  }

  // The library gives the system's text, and no code.
  #explain(reason: string): string {
    const setting = this.#context.nameOf('path');
    if (/No such file/i.test(reason))
      return `there is no serial port ${this.address}; plug it in or check ${setting}`;
    if (/Permission denied/i.test(reason))
      return `no permission to open ${this.address}; add this user to the group that owns it, usually dialout`;
    if (/lock|busy/i.test(reason))
      return `another program holds ${this.address}; stop it or change ${setting}`;
    return `cannot use ${this.address} as a serial port (${reason.replace(/^Error:? /, '')}); check ${setting}`;
  }
}
