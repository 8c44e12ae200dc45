// Code set negotiation (CORBA 3.0, 13.10). No operation here carries wide text.
import { CdrReader, type Charset, encapsulate } from './cdr.ts';
import { SystemException } from './exceptions.ts';
import { sequence, ulong } from './types.ts';

const CODE_SETS: Record<Charset, number> = { latin1: 0x00010001, utf8: 0x05010001 };
const ISO_646 = 0x00010020;
const UTF_16 = 0x00010109;

function charsetOf(codeSet: number): Charset | undefined {
  if (codeSet === CODE_SETS.utf8) return 'utf8';
  return codeSet === CODE_SETS.latin1 || codeSet === ISO_646 ? 'latin1' : undefined;
}

/** The TAG_CODE_SETS component of a server. A Latin-1 server offers nothing else. */
export function codeSetsComponent(native: Charset): Buffer {
  return encapsulate((out) => {
    out.long(CODE_SETS[native]);
    sequence(ulong).write(out, native === 'utf8' ? [CODE_SETS.latin1] : []);
    out.long(UTF_16);
    out.long(0);
  });
}

/**
 * What to send to a server that has this component. Its native code set comes first: a Latin-1
 * server accepts UTF-8, but then rejects every message with a character that it cannot hold.
 */
export function preferredCharset(component: Buffer): Charset | undefined {
  const input = CdrReader.encapsulation(component);
  const offered = [input.ulong(), ...sequence(ulong).read(input)];
  return offered.map(charsetOf).find((charset) => charset !== undefined);
}

export function codeSetsContext(charset: Charset): Buffer {
  return encapsulate((out) => {
    out.long(CODE_SETS[charset]);
    out.long(UTF_16);
  });
}

export function charsetOfContext(context: Buffer): Charset {
  const codeSet = CdrReader.encapsulation(context).ulong();
  const charset = codeSet === 0 ? 'latin1' : charsetOf(codeSet);
  if (charset !== undefined) return charset;
  const detail = `code set 0x${codeSet.toString(16)} is neither UTF-8 nor ISO 8859-1`;
  throw new SystemException('CODESET_INCOMPATIBLE', detail);
}
