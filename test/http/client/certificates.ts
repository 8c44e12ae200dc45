import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { selfSigned } from '../../../src/demo/redfish/certificate.ts';
import { tempDir } from '../../support/scope.ts';

/** A server's `cert` and `key`, with the `fingerprint` and the `ca` file that a client may trust. */
export function testCertificate(address?: string, expires?: number) {
  const certificate = selfSigned(address, expires);
  const ca = join(tempDir(), 'ca.pem');
  writeFileSync(ca, certificate.cert);
  return { ...certificate, ca };
}
