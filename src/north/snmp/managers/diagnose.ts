import { randomUUID } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { type Clock, systemClock } from '../../../model/clock.ts';
import type { Finding } from '../../../model/driver.ts';
import { type Endpoint, formatEndpoint } from '../../../model/endpoint.ts';
import { codeOf } from '../../../model/errors.ts';
import { numberOf } from '../../../snmp/delivery/detail-fields.ts';
import { type Credentials, Requester } from '../../../snmp/delivery/requester.ts';
import { STANDING, STANDING_OID } from '../../../snmp/delivery/wire.ts';
import { decodeMessage } from '../../../snmp/message.ts';
import { makePdu } from '../../../snmp/pdu.ts';
import { routesTo } from '../../../snmp/udp.ts';
import { deriveEngineId, Usm } from '../../../snmp/usm/usm.ts';
import type { SnmpSettings } from '../config.ts';
import type { ManagerEntry } from './config.ts';

const TRIES = 4;
const TIMEOUT = 700;
/** How the ids of Trapline's engines begin. */
const OUR_ENGINES = deriveEngineId('').subarray(0, 5);

type Settings = SnmpSettings & { readonly site: string };

interface Probed {
  /** Of an SNMPv3 engine that has answered. */
  engineId?: Buffer | undefined;
  /** The socket's error code. */
  failure?: string | undefined;
  /** Why it does not take the user. */
  refusal?: string | undefined;
  /** What `trapline manager` takes the entry's credentials for, as bits of STANDING. */
  sending?: number | undefined;
  confirming?: number | undefined;
}

/**
 * Sends no notification. SNMPv3 discovery is answered by snmptrapd and by our manager whatever they
 * are set up for, and ours answers a GET with what it takes a community or user for.
 */
async function probe(
  to: Endpoint,
  entry: ManagerEntry,
  config: Settings,
  clock: Clock,
): Promise<Probed> {
  const socket = createSocket(to.host.includes(':') ? 'udp6' : 'udp4');
  const usm = new Usm({ engineId: deriveEngineId(randomUUID()), boots: 1, clock });
  const user = config.snmp?.users.find(({ name }) => name === entry.user && entry.version === '3');
  const peer = usm.peer(user ?? { name: '' });
  const requester = new Requester(clock);
  const probed: Probed = {};
  const fail = (error: unknown): void => {
    probed.failure = codeOf(error) ?? 'unknown';
    requester.close();
  };
  const send = (bytes: Buffer): void => socket.send(bytes, (error) => error && fail(error));
  const question = makePdu('get', 0, [{ oid: STANDING_OID, type: 'octets', value: config.site }]);
  const ask = async (credentials: Credentials): Promise<number | undefined> => {
    for (let tried = 0; tried < TRIES && !probed.refusal; tried++) {
      const { pdu, refusal } = await requester.ask(credentials, question, TIMEOUT, send);
      if (pdu) return pdu.errorStatus === 0 ? numberOf(pdu.varbinds[0]) : undefined;
      probed.refusal ??= refusal;
      if (probed.engineId && !isOurs(probed)) break;
    }
    return undefined;
  };
  socket.on('error', fail).on('message', (bytes) => {
    const message = decodeMessage(bytes);
    if (message.version === undefined) return;
    if (message.version !== '3') return void requester.take(message);
    const reply = usm.receive(message);
    if (reply.kind !== 'report' && reply.kind !== 'response') return;
    probed.engineId = peer.engineId;
    if (user) requester.take(reply);
  });
  try {
    // Only a connected socket hears of an ICMP error.
    socket.connect(to.port, to.host);
    await once(socket, 'connect');
    if (user) probed.sending = await ask({ version: '3', peer });
    else {
      const discover = (): void => send(peer.encode(makePdu('get', 1, [])));
      const again = [0, 1, 2].map((tried) =>
        clock.after(tried * TIMEOUT, () => probed.engineId || discover()),
      );
      const withCommunity = (
        community: string | undefined,
      ): Promise<number | undefined> | undefined =>
        community === undefined ? undefined : ask({ version: '2c', community });
      [probed.sending, probed.confirming] = await Promise.all(
        [entry.community, entry.ackCommunity].map(withCommunity),
      );
      for (const timer of again) timer.cancel();
    }
  } catch (error) {
    fail(error);
  } finally {
    socket.close();
  }
  return probed;
}

function isOurs({ engineId }: Probed): boolean {
  return engineId?.subarray(0, OUR_ENGINES.length).equals(OUR_ENGINES) ?? false;
}

const failed = (text: string): Finding => ({ level: 'failed', text });

function judgeStanding(
  sending: number,
  confirming: number | undefined,
  entry: ManagerEntry,
  where: string,
): Finding {
  const own = entry.version === '3' ? 'user' : 'community';
  if (!(sending & STANDING.notifies))
    return failed(
      `the manager at ${where} does not take this ${own} for this site; give both ends the same`,
    );
  const confirmed =
    entry.version === '3' || sending & STANDING.asUser || (confirming ?? 0) & STANDING.confirms;
  if (confirmed || entry.delivery !== 'acknowledged')
    return { level: 'ok', text: `the manager at ${where} takes this ${own}` };
  if (sending & STANDING.asksNobody)
    return failed(
      `the manager at ${where} has no ackCommunity, and so confirms nothing; give it --ack-community`,
    );
  return failed(
    `the manager at ${where} has another ackCommunity, and so confirms nothing; give both ends the same`,
  );
}

function judge(probed: Probed, entry: ManagerEntry, confirms: boolean): Finding {
  const { engineId, failure, refusal, sending, confirming } = probed;
  const where = formatEndpoint(entry.address);
  if (failure === 'ECONNREFUSED')
    return failed(`nothing listens on ${where}; start the manager or correct the address`);
  if (failure) return failed(`cannot send to ${where} (${failure}); check the route`);
  if (sending !== undefined) return judgeStanding(sending, confirming, entry, where);
  // Any other receiver of traps holds the user's keys for our engine, and cannot be tried with its own.
  const tried = entry.version === '3' && entry.delivery === 'inform';
  if (refusal && (tried || (isOurs(probed) && !confirms)))
    return failed(`${where} refuses the user: ${refusal}`);
  if (confirms)
    return { level: 'ok', text: `${where} confirms the notifications of the running gateway` };
  if (engineId && tried)
    return { level: 'ok', text: `${where} takes the user; "trapline test-alarm" proves the rest` };
  const text = engineId
    ? `an SNMP engine answers on ${where}, but does not tell whether it takes this ${entry.version === '3' ? 'user' : 'community'}; try "trapline test-alarm"`
    : `no answer from ${where}, which is normal for a receiver without SNMPv3; check the firewall, or try "trapline test-alarm"`;
  return { level: 'warning', text };
}

/**
 * Tries a manager without sending it any notification, so it may run beside the gateway. `confirms`
 * says that the running gateway has had all its notifications confirmed by it.
 */
export async function diagnoseManager(
  entry: ManagerEntry,
  config: Settings,
  confirms = false,
  clock: Clock = systemClock,
): Promise<Finding[]> {
  const { address, delivery, community, ackCommunity } = entry;
  const routes = await routesTo(address.host).catch(() => undefined);
  if (!routes) return [failed(`cannot resolve ${address.host}; check the address and DNS`)];
  const probes = routes.map(({ address: host }) =>
    probe({ host, port: address.port }, entry, config, clock),
  );
  const each = (await Promise.all(probes)).map((probed) => judge(probed, entry, confirms));
  // The gateway settles on an address that works.
  const best =
    each.find(({ level }) => level === 'ok') ?? each.find(({ level }) => level === 'warning');
  const findings = [best ?? (each[0] as Finding)];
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
