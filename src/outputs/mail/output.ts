import { createHash } from 'node:crypto';
import { isIP } from 'node:net';
import { createTransport } from 'nodemailer';
import { openConnection, readAuthorities } from '../../http/client/connect.ts';
import { formatEndpoint } from '../../model/endpoint.ts';
import { messageOf } from '../../model/errors.ts';
import { printable } from '../../model/text.ts';
import { isLoopback, loginOf } from '../address.ts';
import { withinTime } from '../deadline.ts';
import { type AlarmChange, type Output, type OutputContext, PermanentFailure } from '../output.ts';
import { alarmKey } from '../selection.ts';
import type { MailEntry } from './config.ts';
import { compose, isNews } from './message.ts';
import { MailPace } from './pace.ts';

type Transport = ReturnType<typeof createTransport>;

function explain(error: unknown, entry: MailEntry): Error {
  const {
    code,
    command,
    responseCode = 0,
  } = error as Record<string, string> & { responseCode?: number };
  const server = formatEndpoint(entry.url);
  // The server's words about a login may repeat it.
  if (code === 'EAUTH') return new Error(`${server} refuses the login; check user and password`);
  const words = printable(messageOf(error).replace(/\s+/g, ' ').slice(0, 200));
  // Only here has the server seen the message. What it refuses earlier, a setting can mend.
  if (command === 'DATA' && code === 'EMESSAGE' && responseCode >= 500) {
    return new PermanentFailure(`${server} refuses the message (${words})`);
  }
  let remedy = 'check the server';
  if (code === 'EENVELOPE') remedy = 'check from, to and the login';
  else if (/tls|ssl|cert/i.test(`${code} ${words}`)) remedy = 'check ca, starttls and the url';
  return new Error(`${server} takes no mail (${words}); ${remedy}`);
}

/** One SMTP session, on a socket of our own so that it can be ended at any moment. */
function inSession<T>(
  entry: MailEntry,
  stopping: AbortSignal,
  work: (transport: Transport) => Promise<T>,
): Promise<T> {
  const { url, ca, insecure } = entry;
  const secure = url.scheme === 'smtps';
  const login = loginOf(entry);
  const needsTls = ca !== undefined || (login !== undefined && !isLoopback(url.host));
  const { starttls = needsTls ? 'required' : 'optional' } = entry;
  return withinTime(entry, stopping, async (signal) => {
    const authorities = ca && readAuthorities(ca);
    const connection = await openConnection(url, secure ? entry : undefined, signal);
    connection.on('error', () => {});
    signal.addEventListener('abort', () => connection.destroy());
    // Where no encryption would do, one that proves nothing is still better (RFC 7435).
    const anyCertificate = insecure || (starttls === 'optional' && !needsTls);
    const options = {
      ...{ host: url.host, port: url.port, connection, secure, secured: secure },
      requireTLS: starttls === 'required',
      ignoreTLS: starttls === 'off',
      tls: { ca: authorities, rejectUnauthorized: !anyCertificate, host: url.host },
      ...(!isIP(url.host) && { servername: url.host }),
      ...(login && { auth: { user: login.user, pass: login.password } }),
      ...{ greetingTimeout: entry.timeout, maxResponseSize: 64 * 1024 },
      ...{ disableFileAccess: true, disableUrlAccess: true },
    };
    try {
      return await work(createTransport(options));
    } catch (error) {
      throw explain(error, entry);
    } finally {
      connection.destroy();
    }
  });
}

function criticalIn(changes: readonly AlarmChange[]): string[] {
  return changes.flatMap(({ state, alarm }) =>
    state === 'active' && alarm.severity === 'critical' ? alarmKey(alarm, alarm.id) : [],
  );
}

class Mail implements Output<AlarmChange> {
  /** Whatever waits goes in one message. */
  readonly batchSize = 1_000_000;
  problem: string | undefined;
  readonly #entry: MailEntry;
  readonly #context: OutputContext;
  readonly #pace: MailPace;

  constructor(entry: MailEntry, context: OutputContext) {
    this.#entry = entry;
    this.#context = context;
    this.#pace = new MailPace(entry.digest);
  }

  delayOf(batch: readonly AlarmChange[]): number {
    const news = batch.filter(isNews);
    return news.length && this.#pace.delay(this.#context.clock.monotonic(), criticalIn(news));
  }

  async write(batch: readonly AlarmChange[], signal: AbortSignal): Promise<void> {
    const { from, to, subjectPrefix, url } = this.#entry;
    const news = batch.filter(isNews);
    if (news.length === 0) return;
    const hash = createHash('sha256');
    for (const { id } of news) hash.update(id);
    const message = {
      ...{ from, to, ...compose(news, subjectPrefix) },
      // A repeat keeps it, and many mailboxes then show the message once.
      messageId: `<${hash.digest('hex').slice(0, 32)}@trapline.invalid>`,
      headers: { 'Auto-Submitted': 'auto-generated', 'X-Auto-Response-Suppress': 'All' },
    };
    const { rejected } = await inSession(this.#entry, signal, (smtp) => smtp.sendMail(message));
    this.#pace.sent(this.#context.clock.monotonic(), criticalIn(news));
    // The others have it, so it is not sent again.
    this.problem = rejected?.length
      ? `${formatEndpoint(url)} took the last message for all but ${rejected.join(', ')}; check to`
      : undefined;
  }
}

export function open(entry: MailEntry, context: OutputContext): Output<AlarmChange> {
  return new Mail(entry, context);
}

export async function probe(entry: MailEntry, signal: AbortSignal): Promise<string> {
  await inSession(entry, signal, (smtp) => smtp.verify());
  const done = loginOf(entry) ? 'takes the login' : 'answers';
  return `the server ${done}; "trapline outputs test ${entry.name}" tries the addresses`;
}
