import type { Undecodable } from './ber.ts';
import { BerReader, Malformed, sharedWriter } from './ber.ts';
import { type AnyPdu, readPdu, writePdu } from './pdu.ts';
import { type Envelope, readEnvelope } from './usm/envelope.ts';

export type Version = '1' | '2c' | '3';

export interface CommunityMessage {
  version: '1' | '2c';
  community: string;
  pdu: AnyPdu;
}

function readCommunityMessage(reader: BerReader, version: '1' | '2c'): CommunityMessage {
  const community = reader.text();
  const pdu = readPdu(reader);
  const { type } = pdu;
  const foreign =
    version === '1'
      ? type === 'getBulk' || type === 'inform' || type === 'trap' || type === 'report'
      : type === 'trapV1';
  if (foreign) throw new Malformed('the PDU belongs to another version');
  return { version, community, pdu };
}

/** Never throws. An SNMPv3 message goes on to `Usm.receive`. Values share memory with `bytes`. */
export function decodeMessage(bytes: Buffer): CommunityMessage | Envelope | Undecodable {
  const reader = new BerReader(bytes);
  try {
    // Some BMCs pad the datagram, so what follows the message is ignored.
    const outer = reader.enter();
    const version = reader.integer();
    if (version === 3) return readEnvelope(reader);
    if (version !== 0 && version !== 1) {
      return { version: undefined, problem: 'badVersion', reason: `version field ${version}` };
    }
    const message = readCommunityMessage(reader, version === 0 ? '1' : '2c');
    reader.leave(outer);
    return message;
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    return { version: undefined, problem: 'malformed', reason: error.message };
  }
}

/** Throws RangeError if the message would not fit a datagram. */
export function encodeMessage(version: '1' | '2c', community: string, pdu: AnyPdu): Buffer {
  const writer = sharedWriter.reset();
  const start = writer.open();
  writer.integer(version === '1' ? 0 : 1);
  writer.octets(community);
  writePdu(writer, pdu);
  writer.close(start);
  return writer.take();
}

/** The most bytes that a community message takes beside its varbinds, unless it is an SNMPv1 trap. */
export function communityOverhead(community: string): number {
  return 38 + Buffer.byteLength(community);
}
