import { communityOverhead, encodeMessage } from '../message.ts';
import { notificationPdu, type Trap, trapV1Pdu } from '../notification.ts';
import type { UsmUser } from '../usm/user.ts';
import type { Usm } from '../usm/usm.ts';
import type { Credentials } from './requester.ts';

const LONGEST_ENGINE_ID = Buffer.alloc(32);

/** Who sends notifications to one receiver, in which version. */
export class TrapSender {
  /** For informs. */
  readonly credentials: Credentials;
  /** The most that a message takes beside its varbinds. */
  readonly overhead: number;
  readonly #usm: Usm;
  #requestId = 0;

  constructor(
    version: '1' | '2c' | '3',
    community: string | undefined,
    user: UsmUser | undefined,
    usm: Usm,
  ) {
    this.#usm = usm;
    if (version !== '3') {
      this.credentials = { version, community: community ?? '' };
      this.overhead = communityOverhead(this.credentials.community);
      return;
    }
    if (!user) throw new TypeError('SNMPv3 needs a user');
    this.credentials = { version, peer: usm.peer(user) };
    this.overhead = usm.overhead(user, LONGEST_ENGINE_ID);
  }

  /** A trap, which nobody answers. */
  encode(trap: Trap): Buffer {
    const { credentials } = this;
    if (credentials.version === '1')
      return encodeMessage('1', credentials.community, trapV1Pdu(trap));
    this.#requestId = (this.#requestId % 0x7fff_ffff) + 1;
    const pdu = notificationPdu('trap', this.#requestId, trap);
    if (credentials.version === '3') return this.#usm.encodeTrap(credentials.peer.user, pdu);
    return encodeMessage('2c', credentials.community, pdu);
  }
}
