import type { Endpoint } from '../../../model/endpoint.ts';
import { messageOf } from '../../../model/errors.ts';
import { Listeners } from '../../../model/listeners.ts';
import {
  type CommunityMessage,
  communityOverhead,
  decodeMessage,
  encodeMessage,
} from '../../../snmp/message.ts';
import type { AnyPdu, Pdu } from '../../../snmp/pdu.ts';
import type { UdpSocket } from '../../../snmp/udp.ts';
import type { Envelope } from '../../../snmp/usm/envelope.ts';
import { REPORT_TEXTS } from '../../../snmp/usm/reports.ts';
import type { Accepted, Refused, Usm } from '../../../snmp/usm/usm.ts';
import type { Reply } from '../contracts.ts';
import { SnmpError } from '../tree/region.ts';
import { View } from '../tree/view.ts';
import type { Access, Grant } from './access.ts';
import { COUNTER_OF_PROBLEM, type Counters } from './counters.ts';
import type { Responder } from './responder.ts';
import type { SparingLog } from './throttle.ts';

export interface Rules {
  access: Access;
  maxMessageSize: number;
}

interface DispatcherParts {
  usm: Usm;
  responder: Responder;
  counters: Counters;
  log: SparingLog;
  /** What is in force now. */
  rules(): Rules;
}

interface Origin {
  from: Endpoint;
  socket: UdpSocket;
  /** The socket is not one that `snmp.listen` opened. */
  managersOnly: boolean;
}

const NO_GRANT: Grant = {
  read: View.nothing,
  write: View.nothing,
  from: undefined,
  confirms: false,
};

function isCommand(pdu: AnyPdu): pdu is Pdu {
  return (
    pdu.type === 'getBulk' || pdu.type === 'getNext' || pdu.type === 'get' || pdu.type === 'set'
  );
}

/** Some managers leave the context engine id empty. */
function isLocal({ contextEngineId }: Accepted, usm: Usm): boolean {
  return contextEngineId.length === 0 || contextEngineId.equals(usm.engineId);
}

/** Why a message's sender is not who it claims to be; undefined if it is just finding its way. */
export function authenticationProblem({ reason }: Refused): string | undefined {
  switch (reason) {
    case 'unknownUserName':
    case 'unsupportedSecLevel':
    case 'wrongDigest':
    case 'decryptionError':
      return REPORT_TEXTS[reason];
    case 'levelTooLow':
      return "its security level is below the user's level";
    default:
      return undefined;
  }
}

/** Takes the agent's datagrams: finds out who sent each, and what it is for (RFC 3412). */
export class Dispatcher {
  readonly replies = new Listeners<[Reply, Endpoint]>();
  readonly authenticationFailures = new Listeners();
  /** False while tables come and go at a start or stop, when an answer would call them empty. */
  isServing = false;
  readonly #parts: DispatcherParts;

  constructor(parts: DispatcherParts) {
    this.#parts = parts;
  }

  receive(bytes: Buffer, origin: Origin): void {
    if (!this.isServing) return;
    const { counters, log } = this.#parts;
    counters.packets++;
    try {
      const message = decodeMessage(bytes);
      if (message.version === undefined) counters[COUNTER_OF_PROBLEM[message.problem]]++;
      else if (message.version === '3') this.#receiveV3(message, origin);
      else this.#receiveCommunity(message, origin);
    } catch (error) {
      log.warn('internal', `dropped a message from ${origin.from.host}: ${messageOf(error)}`);
    }
  }

  #receiveCommunity({ version, community, pdu }: CommunityMessage, origin: Origin): void {
    const { counters, responder } = this.#parts;
    const { from, socket, managersOnly } = origin;
    if (pdu.type === 'response') {
      this.replies.emit({ kind: 'community', community, pdu }, from);
      return;
    }
    const { access, maxMessageSize } = this.#parts.rules();
    const grant = access.ofCommunity(community, from.host);
    if (!grant || (managersOnly && !grant.confirms)) {
      counters.badCommunityNames++;
      this.#refuse('community', from, 'its community is unknown, or not allowed from there');
    } else if (!isCommand(pdu)) {
      this.#parts.usm.counters.unknownPduHandler++;
    } else if (version === '1' && pdu.varbinds.some(({ type }) => type === 'counter64')) {
      // RFC 3584 section 4.2.2.1.
      counters.malformed++;
    } else {
      responder.answer({
        version,
        pdu,
        principal: { community, address: from.host, restricted: grant.read !== View.everything },
        port: from.port,
        grant,
        room: maxMessageSize - communityOverhead(community),
        reply: (response: Pdu): void =>
          socket.send(encodeMessage(version, community, response), from),
      });
    }
  }

  #receiveV3(envelope: Envelope, origin: Origin): void {
    const { usm, counters } = this.#parts;
    const message = usm.receive(envelope);
    let answer: Buffer | undefined;
    if (message.kind === 'refused') {
      const problem = authenticationProblem(message);
      if (problem) this.#refuse(message.reason, origin.from, problem);
      if (message.reason === 'malformed') counters.malformed++;
      answer = message.answer;
    } else if (message.kind !== 'accepted') {
      this.replies.emit(message, origin.from);
    } else if (!isCommand(message.pdu) || !isLocal(message, usm)) {
      answer = usm.decline(message, 'unknownPduHandler');
    } else if (message.contextName !== '') {
      answer = usm.decline(message, 'unknownContext');
    } else {
      this.#answerV3(message, origin);
    }
    if (answer) origin.socket.send(answer, origin.from);
  }

  #answerV3(message: Accepted, { from, socket, managersOnly }: Origin): void {
    const { usm, responder } = this.#parts;
    const { access, maxMessageSize } = this.#parts.rules();
    const { user, pdu, envelope } = message;
    const grant = access.ofUser(user.name, from.host) ?? NO_GRANT;
    const exchange = {
      version: '3' as const,
      pdu,
      principal: {
        user: user.name,
        address: from.host,
        restricted: grant.read !== View.everything,
      },
      port: from.port,
      grant,
      room: Math.min(maxMessageSize, envelope.maxSize) - usm.overhead(user),
      reply: (response: Pdu): void => socket.send(usm.encodeResponse(message, response), from),
    };
    if (grant === NO_GRANT || (managersOnly && !grant.confirms)) {
      this.#refuse('address', from, `user ${JSON.stringify(user.name)} is not allowed from there`);
      responder.fail(exchange, new SnmpError('authorizationError'));
    } else {
      responder.answer(exchange);
    }
  }

  #refuse(kind: string, from: Endpoint, why: string): void {
    this.#parts.counters.authenticationFailures++;
    this.#parts.log.warn(kind, `refused a message from ${from.host}: ${why}`);
    this.authenticationFailures.emit();
  }
}
