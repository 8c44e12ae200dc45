import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { createSecureContext, type TlsOptions } from 'node:tls';
import { decodeText } from '../config/decode.ts';
import { codeOf, messageOf, TraplineError } from '../model/errors.ts';

const LARGEST_FILE = 1 << 20;

function readPem<T>(
  key: string,
  file: string,
  wanted: string,
  parse: (pem: string) => T,
): [string, T] {
  const refuse = (why: string): TraplineError =>
    new TraplineError('config', `http.tls.${key}: ${why}`);
  let pem: string;
  try {
    pem = statSync(file).size > LARGEST_FILE ? '' : decodeText(readFileSync(file));
  } catch (error) {
    throw refuse(`cannot read ${file} (${codeOf(error)}); check the path and its permissions`);
  }
  // OpenSSL would ask for the passphrase on the terminal.
  if (key === 'key' && /^(-----BEGIN |Proc-Type: 4,)ENCRYPTED/m.test(pem)) {
    throw refuse(`${file} is encrypted; remove its passphrase with "openssl pkey"`);
  }
  try {
    return [pem, parse(pem)];
  } catch {
    throw refuse(`${file} holds no ${wanted} in PEM form; check the path, or convert the file`);
  }
}

/** Reads and checks the certificate and its key, so that a bad pair never replaces a good one. */
export function readCredentials(files: { cert: string; key: string }): TlsOptions {
  const [cert, certificate] = readPem(
    'cert',
    files.cert,
    'certificate',
    (pem) => new X509Certificate(pem),
  );
  const [key, privateKey] = readPem('key', files.key, 'private key', createPrivateKey);
  if (!certificate.checkPrivateKey(privateKey)) {
    const message = `http.tls: ${files.key} is not the key of the first certificate in ${files.cert}; give the pair that belongs together`;
    throw new TraplineError('config', message);
  }
  const options: TlsOptions = { cert, key, minVersion: 'TLSv1.2', handshakeTimeout: 15_000 };
  try {
    createSecureContext(options);
  } catch (error) {
    throw new TraplineError('config', `http.tls: ${messageOf(error)}; replace ${files.cert}`);
  }
  return options;
}
