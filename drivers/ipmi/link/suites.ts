export type Digest = 'sha1' | 'md5' | 'sha256';

/** A cipher suite of RMCP+ (table 22-20), with the algorithm numbers of 13.28. */
export interface Suite {
  id: number;
  authentication: number;
  integrity: number;
  confidentiality: number;
}

export const SUITES: readonly Suite[] = (
  [
    [0, 0, 0, 0],
    [1, 1, 0, 0],
    [2, 1, 1, 0],
    [3, 1, 1, 1],
    [6, 2, 0, 0],
    [7, 2, 2, 0],
    [8, 2, 2, 1],
    [11, 2, 3, 0],
    [12, 2, 3, 1],
    [15, 3, 0, 0],
    [16, 3, 4, 0],
    [17, 3, 4, 1],
  ] as const
).map(([id, authentication, integrity, confidentiality]) => ({
  id,
  authentication,
  integrity,
  confidentiality,
}));

/** The integrity algorithm that is a keyed hash of the password, not an HMAC. */
export const MD5_128 = 3;

const DIGESTS = [undefined, 'sha1', 'md5', 'sha256'] as const;

/** In every suite above, login and integrity use the same hash. */
export const digestOf = (suite: Suite): Digest | undefined => DIGESTS[suite.authentication];

/** How much of a hash goes into RAKP 4 and into a packet's trailer. */
export const codeLength = (digest: Digest): number => (digest === 'sha1' ? 12 : 16);

/** The three algorithm payloads of an Open Session request or response (13.17). */
export function algorithmPayloads({ authentication, integrity, confidentiality }: Suite): Buffer {
  return Buffer.from(
    [authentication, integrity, confidentiality].flatMap((algorithm, kind) => [
      kind,
      0,
      0,
      8,
      algorithm,
      0,
      0,
      0,
    ]),
  );
}

export function suiteIn(payloads: Buffer): Suite | undefined {
  const at = (offset: number): number => (payloads[offset] ?? 0xff) & 0x3f;
  return SUITES.find(
    (suite) =>
      suite.authentication === at(4) &&
      suite.integrity === at(12) &&
      suite.confidentiality === at(20),
  );
}
