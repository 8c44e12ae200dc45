import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { testCertificate } from '../http/client/certificates.ts';
import { until } from '../support/process.ts';
import { start, tempDir } from '../support/scope.ts';

const PYTHON = '/usr/bin/python3';
/** aiosmtpd, printing each message as Python's own parser reads it. */
const SERVER = `
import email, email.policy, json, signal, ssl, sys
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
port, mode, pem = int(sys.argv[1]), sys.argv[2], sys.argv[3]
class Handler:
    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith('gone@'): return '550 no such user'
        envelope.rcpt_tos.append(address)
        return '250 OK'
    async def handle_DATA(self, server, session, envelope):
        m = email.message_from_bytes(envelope.content, policy=email.policy.default)
        if 'spam' in m.get_content(): return '554 looks like spam'
        print(json.dumps(dict(subject=m['subject'], headers=m.keys(), to=envelope.rcpt_tos, text=m.get_content())), flush=True)
        return '250 OK'
options = {}
if mode != 'plain':
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(pem)
    check = lambda server, session, envelope, way, login: AuthResult(success=login.password == b's3cret', handled=False)
    options = dict(ssl_context=context) if mode == 'smtps' else dict(tls_context=context, require_starttls=True, authenticator=check, auth_required=True)
Controller(Handler(), hostname='127.0.0.1', port=port, server_hostname='mail', ready_timeout=60, **options).start()
print('ready', file=sys.stderr, flush=True)
signal.pause()
`;

interface Message {
  subject: string;
  headers: string[];
  to: string[];
  text: string;
}

export async function mailServer(port: number, mode = 'plain') {
  const { ca, cert, key } = testCertificate('127.0.0.1');
  const pem = join(tempDir(), 'server.pem');
  writeFileSync(pem, `${cert}\n${key}`);
  const child = start(PYTHON, ['-c', SERVER, String(port), mode, pem]);
  await child.printed(/^ready/m);
  const all = (): Message[] =>
    child.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  return {
    child,
    ca,
    all,
    message: (at: number) =>
      until(
        () => all()[at],
        () => `message ${at} in ${child.stdout}`,
      ),
  };
}

export const mailEntry = (port: number, more: object = {}) => ({
  ...{ name: 'on-call', type: 'mail', url: `smtp://127.0.0.1:${port}`, digest: '100ms' },
  ...{ from: 'Trapline <trapline@example.net>', to: ['noc@example.net'], ...more },
});

export const AIOSMTPD = {
  'the Debian package python3-aiosmtpd': spawnSync(PYTHON, ['-c', 'import aiosmtpd']).status === 0,
};
