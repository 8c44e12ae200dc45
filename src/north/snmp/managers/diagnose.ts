import { randomUUID } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { type Clock, systemClock } from '../../../model/clock.ts';
import type { Finding } from '../../../model/driver.ts';
import { type Endpoint, formatEndpoint } from '../../../model/endpoint.ts';
import { codeOf } from '../../../model/errors.ts';
import { Requester } from '../../../snmp/delivery/requester.ts';
import { decodeMessage } from '../../../snmp/message.ts';
import { makePdu } from '../../../snmp/pdu.ts';
import { resolveHost } from '../../../snmp/udp.ts';
import type { UsmUser } from '../../../snmp/usm/user.ts';
import { deriveEngineId, Usm } from '../../../snmp/usm/usm.ts';
import type { SnmpSettings } from '../config.ts';
import type { ManagerEntry } from './config.ts';

const TRIES = 4;
const TIMEOUT = 700;

interface Probed {
  answered: boolean;
  /** The socket's error code. */
  failure?: string | undefined;
  /** Why it does not take the user. */
  refusal?: string | undefined;
}

/**
 * SNMPv3 discovery, which snmptrapd and our manager answer whatever they are set up for, and which
 * is no notification. With a user, an empty GET follows: a receiver refuses that only for its keys.
 */
async function probe(to: Endpoint, user: UsmUser | undefined, clock: Clock): Promise<Probed> {
  const socket = createSocket(to.host.includes(':') ? 'udp6' : 'udp4');
  const usm = new Usm({ engineId: deriveEngineId(randomUUID()), boots: 1, clock });
  const peer = usm.peer(user ?? { name: '' });
  const requester = new Requester(clock);
  const probed: Probed = { answered: false };
  const fail = (error: unknown): void => {
    probed.failure = codeOf(error) ?? 'unknown';
    requester.close();
  };
  socket.on('error', fail).on('message', (bytes) => {
    const message = decodeMessage(bytes);
    const reply = message.version === '3' ? usm.receive(message) : undefined;
    if (reply?.kind !== 'report' && reply?.kind !== 'response') return;
    probed.answered = true;
    if (user) requester.take(reply);
    else requester.close();
  });
  try {
    // Only a connected socket hears of an ICMP error.
    socket.connect(to.port, to.host);
    await once(socket, 'connect');
    const send = (bytes: Buffer): void => socket.send(bytes, (error) => error && fail(error));
    for (let tried = 0; tried < TRIES && !probed.answered; tried++) {
      const answer = await requester.ask(
        { version: '3', peer },
        makePdu('get', 0, []),
        TIMEOUT,
        send,
      );
      probed.refusal = answer.refusal;
    }
  } catch (error) {
    fail(error);
  } finally {
    socket.close();
  }
  return probed;
}

function judge({ answered, failure, refusal }: Probed, where: string): Finding {
  if (failure === 'ECONNREFUSED') {
    return {
      level: 'failed',
      text: `nothing listens on ${where}; start the manager or correct the address`,
    };
  }
  if (failure)
    return { level: 'failed', text: `cannot send to ${where} (${failure}); check the route` };
  if (refusal) return { level: 'failed', text: `${where} refuses the user: ${refusal}` };
  if (answered) {
    return {
      level: 'ok',
      text: `an SNMP engine answers on ${where}; "trapline test-alarm" proves the rest`,
    };
  }
  const text = `no answer from ${where}, which is normal for a receiver without SNMPv3; check the firewall, or try "trapline test-alarm"`;
  return { level: 'warning', text };
}

/** Tries a manager without sending it any notification, so it may run beside the gateway. */
export async function diagnoseManager(
  entry: ManagerEntry,
  config: SnmpSettings,
  clock: Clock = systemClock,
): Promise<Finding[]> {
  const { address, delivery, community, ackCommunity } = entry;
  const host = await resolveHost(address.host).catch(() => undefined);
  if (host === undefined) {
    return [{ level: 'failed', text: `cannot resolve ${address.host}; check the address and DNS` }];
  }
  // A receiver of traps holds the user's keys for our engine, and cannot be tried with its own.
  const informsAs = delivery === 'inform' && entry.version === '3' ? entry.user : undefined;
  const user = config.snmp?.users.find(({ name }) => name === informsAs);
  const findings = [
    judge(await probe({ host, port: address.port }, user, clock), formatEndpoint(address)),
  ];
  if (ackCommunity !== undefined && ackCommunity === community) {
    const text =
      'ackCommunity is the same as community, so whoever sees a trap can confirm others; give it its own value';
    findings.push({ level: 'warning', text });
  }
  if (delivery === 'trap') {
    const text =
      'each trap is sent once, so a lost packet is a lost alarm; use "delivery: inform" if the manager takes informs';
    findings.push({ level: 'warning', text });
  }
  return findings;
}
