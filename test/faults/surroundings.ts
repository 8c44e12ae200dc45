// Equipment that keeps no log, and so is judged by where the lists end up; and a reader of an output.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';
import { Tl1Radio } from '../../src/demo/radio/tl1-radio.ts';
import { decodeMessage, encodeMessage } from '../../src/snmp/message.ts';
import { notificationPdu } from '../../src/snmp/notification.ts';
import { parseOid } from '../../src/snmp/oid.ts';
import type { Dice } from './dice.ts';
import type { Stored } from './oracle.ts';

const PORTS = 8;

/** A TL1 radio on a serial line. */
export class Radio {
  readonly active = new Set<string>();
  readonly device: Tl1Radio;
  readonly #dice: Dice;

  private constructor(device: Tl1Radio, dice: Dice) {
    this.device = device;
    this.#dice = dice;
  }

  static async start(dice: Dice) {
    return new Radio(await Tl1Radio.start(), dice);
  }

  say() {
    const aid = `RADIO-1-${this.#dice.between(1, PORTS)}`;
    const fault = { aid, condition: 'LOS', code: 'MJ', text: 'Loss of signal' } as const;
    if (this.active.delete(aid)) return this.device.clear(fault);
    this.active.add(aid);
    this.device.raise(fault);
  }
}

/** A switch that sends linkDown and linkUp as informs, each until it is answered. */
export class Switch {
  static readonly COMMUNITY = 'from-the-switch';
  readonly active = new Set<string>();
  readonly #socket = createSocket('udp4').on('error', () => {});
  readonly #port: number;
  readonly #dice: Dice;
  #sent = 0;
  #answered = 0;

  constructor(port: number, dice: Dice) {
    this.#port = port;
    this.#dice = dice;
    this.#socket.on('message', (bytes) => {
      const message = decodeMessage(bytes);
      if (message.version === '2c' && message.pdu.type === 'response')
        this.#answered = Math.max(this.#answered, message.pdu.requestId);
    });
  }

  get busy() {
    return this.#answered < this.#sent;
  }

  async say() {
    if (this.busy) return;
    const index = this.#dice.between(1, PORTS);
    const up = this.active.delete(`interface/${index}`);
    if (!up) this.active.add(`interface/${index}`);
    const trapOid = parseOid(`1.3.6.1.6.3.1.1.5.${up ? 4 : 3}`);
    const varbinds = [
      { oid: parseOid(`1.3.6.1.2.1.2.2.1.1.${index}`), type: 'integer', value: index } as const,
    ];
    const id = ++this.#sent;
    const inform = encodeMessage(
      '2c',
      Switch.COMMUNITY,
      notificationPdu('inform', id, { trapOid, varbinds, upTime: id }),
    );
    while (this.#answered < id) {
      this.#socket.send(inform, this.#port, '127.0.0.1');
      await delay(200);
    }
  }

  close() {
    this.#answered = Infinity;
    this.#socket.close();
  }
}

/** Takes a manager's webhook as the manual says: it drops an `id` that it has seen. */
export class Webhook {
  /** `refusing` answers 503, and `forgetful` takes the request and then hangs up. */
  mood: 'well' | 'refusing' | 'forgetful' = 'well';
  readonly taken: Stored[] = [];
  readonly #seen = new Set<string>();
  readonly #server = createServer(async (request, response) => {
    const body = await text(request).catch(() => undefined);
    if (body === undefined || this.mood === 'refusing') return void response.writeHead(503).end();
    for (const {
      id,
      seq,
      epoch,
      trapNum,
      kind,
      type,
      source,
      resource,
      severity,
      text,
      raw,
      count,
    } of JSON.parse(body).notifications) {
      // A manager tells of its own full disk past its store, with no seq.
      if (seq > 0 && !this.#seen.has(id))
        this.taken.push({
          seq,
          epoch,
          trapNum,
          kind,
          type,
          source,
          resource,
          severity,
          text,
          raw,
          count,
        });
      this.#seen.add(id);
    }
    if (this.mood === 'forgetful') response.destroy();
    else response.end();
  });

  static async start() {
    const hook = new Webhook();
    await once(hook.#server.listen(0, '127.0.0.1'), 'listening');
    return hook;
  }

  get url() {
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}/`;
  }

  close() {
    this.#server.closeAllConnections();
    this.#server.close();
  }
}
