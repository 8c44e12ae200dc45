/** What the agent and the parts that it starts offer each other. */
import type { Part } from '../../core.ts';
import type { Endpoint } from '../../model/endpoint.ts';
import type { Trap } from '../../snmp/notification.ts';
import type { Oid } from '../../snmp/oid.ts';
import type { Pdu } from '../../snmp/pdu.ts';
import type { PeerReply } from '../../snmp/usm/peer.ts';
import type { UsmUser } from '../../snmp/usm/user.ts';
import type { Usm } from '../../snmp/usm/usm.ts';
import type { Servable } from './smi/declaration.ts';
import type { ObjectTree } from './tree/tree.ts';

/** An answer to an inform. */
export type Reply = PeerReply | { kind: 'community'; community: string; pdu: Pdu };

export interface Agent {
  /** `snmp.root`. A reload can change it, and does so before it reloads the other parts. */
  readonly root: Oid;
  readonly tree: ObjectTree;
  readonly usm: Usm;
  /** sysUpTime, in hundredths of a second. */
  upTime(): number;
  /** One of `snmp.users`. */
  user(name: string): UsmUser | undefined;
  /** Serves objects below the root, following it if it changes. Returns how to stop. */
  serve<Context>(declaration: Servable<Context>, context: Context): () => void;
  /**
   * Sends to an address, not a name, from the agent's own socket. It takes the one at the address
   * `from` if there is one. If none reaches the address, or `from` is `spare`, it sends from a port
   * that the kernel picks, where only managers are answered.
   */
  send(bytes: Buffer, to: Endpoint, onError?: (error: Error) => void, from?: string): void;
  /** Whether one of its own sockets sends from this address. */
  listensOn(address: string): boolean;
  /** The IPv4 address that the agent listens on, or 0.0.0.0: SNMPv1's agent-addr. */
  readonly address: string;
  /** Responses and Reports that arrive on those sockets. Returns how to stop listening. */
  onReply(listener: (reply: Reply, from: Endpoint) => void): () => void;
}

export interface Delivery extends Part {
  /** Sends every manager a trap once, unnumbered and past the journal: coldStart, authenticationFailure. */
  announce(trap: Trap): void;
}
