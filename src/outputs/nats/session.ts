import {
  JetStreamApiCodes,
  JetStreamApiError,
  type JetStreamClient,
  type JetStreamManager,
  jetstreamManager,
  type StreamInfo,
} from '@nats-io/jetstream';
import { type KV, Kvm } from '@nats-io/kv';
import {
  type Authenticator,
  AuthorizationError,
  connect,
  credsAuthenticator,
  type NatsConnection,
  nanos,
  nkeyAuthenticator,
  PermissionViolationError,
  TimeoutError,
} from '@nats-io/transport-node';
import { formatEndpoint } from '../../model/endpoint.ts';
import { codeOf, messageOf } from '../../model/errors.ts';
import type { NatsSettings, Server } from './config.ts';
import { takesEverySite } from './names.ts';

/** One connection to one node, with the stream and the bucket known to exist. */
export interface Session {
  connection: NatsConnection;
  client: JetStreamClient;
  admin: JetStreamManager;
  bucket: KV;
  /** Differs once the bucket was deleted and made again. */
  bucketCreated: string;
}

const PING_EVERY = 10_000;
/** The server's "replicas > 1 not supported in non-clustered mode". */
const NOT_CLUSTERED = 10074;

/** The cause and the remedy of a failure of the client. */
export function explain(error: unknown): string {
  const cause = error instanceof Error && error.cause instanceof Error ? error.cause : error;
  if (error instanceof AuthorizationError) {
    return 'it refuses the login; check user and password, token, nkey or credentials';
  }
  if (cause instanceof PermissionViolationError) {
    return `this user may not use ${cause.subject}; check its permissions`;
  }
  if (error instanceof TimeoutError) {
    return "no answer in time; check the link, and that most of the stream's nodes run";
  }
  // The client does not export this class.
  if (error instanceof Error && error.name === 'JetStreamNotEnabled') {
    return "JetStream does not answer; check that it is enabled, and that most of the stream's nodes run";
  }
  if (error instanceof JetStreamApiError) {
    return `JetStream says "${error.message}"; check its nodes and limits, and replicas and maxSize`;
  }
  const message = messageOf(cause) || codeOf(cause) || messageOf(error);
  if (message.startsWith('nkeys:')) return 'the seed is damaged; check nkey or credentials';
  if (/cert|tls|ssl|\.pem/i.test(message))
    return `${message.trim()}; check tls://, ca, cert and key`;
  return message.includes(';') ? message : `${message}; check that it runs, and servers`;
}

function authenticatorOf({ nkey, credentials }: NatsSettings): Authenticator | undefined {
  if (nkey !== undefined) return nkeyAuthenticator(Buffer.from(nkey));
  return credentials === undefined
    ? undefined
    : credsAuthenticator(Buffer.from(`${credentials}\n`));
}

export function dial(
  settings: NatsSettings,
  server: Server,
  name: string,
): Promise<NatsConnection> {
  const { user, password, token, timeout, ca, cert, key } = settings;
  // Without `host`, Node checks the certificate of a server given by address against "localhost".
  const tls = { caFile: ca, certFile: cert, keyFile: key, host: server.host };
  const authenticator = authenticatorOf(settings);
  return connect({
    servers: formatEndpoint(server),
    name,
    timeout,
    // The client would send what it buffered, late. After any failure a new session starts clean.
    reconnect: false,
    ignoreClusterUpdates: true,
    noAsyncTraces: true,
    pingInterval: PING_EVERY,
    ...(authenticator ? { authenticator } : { user, pass: password, token }),
    ...(server.tls && { tls }),
  });
}

/** One that exists is used as it is. Managers that race to create it do no harm. */
async function ensure(
  admin: JetStreamManager,
  stream: string,
  { replicas }: NatsSettings,
  create: (replicas: number) => Promise<unknown>,
): Promise<StreamInfo> {
  try {
    return await admin.streams.info(stream);
  } catch (error) {
    const absent =
      error instanceof JetStreamApiError && error.code === JetStreamApiCodes.StreamNotFound;
    if (!absent) throw error;
  }
  // Only JetStream knows whether it is clustered. A lone leaf node names a cluster in its greeting,
  // and a node that is in none may pass the request on to one.
  await create(replicas ?? 3).catch((error: unknown) => {
    const isAlone = error instanceof JetStreamApiError && error.code === NOT_CLUSTERED;
    if (!isAlone || replicas !== undefined) throw error;
    return create(1);
  });
  return admin.streams.info(stream);
}

async function prepare(connection: NatsConnection, settings: NatsSettings): Promise<Session> {
  const { stream, subject, bucket, timeout, domain } = settings;
  const admin = await jetstreamManager(connection, { timeout, domain, checkAPI: false });
  const client = admin.jetstream();
  const { config } = await ensure(admin, stream, settings, (replicas) =>
    admin.streams.add({
      name: stream,
      subjects: [`${subject}.*`],
      num_replicas: replicas,
      duplicate_window: nanos(settings.duplicateWindow),
      max_age: nanos(settings.maxAge),
      max_bytes: settings.maxSize ?? -1,
    }),
  );
  if (!config.subjects?.some((filter) => takesEverySite(filter, subject))) {
    throw new Error(
      `the stream ${stream} does not take ${subject}.*; add that subject to it, or change subject or stream`,
    );
  }
  const buckets = new Kvm(client);
  const { created } = await ensure(admin, `KV_${bucket}`, settings, (replicas) =>
    buckets.create(bucket, { replicas }),
  );
  // A direct read may be answered by a replica that is behind.
  const opened = await buckets.open(bucket, { allow_direct: false });
  return { connection, client, admin, bucket: opened, bucketCreated: created };
}

/** `name` is what the server's monitoring shows. */
export async function openSession(
  settings: NatsSettings,
  server: Server,
  name: string,
  signal: AbortSignal,
): Promise<Session> {
  const connection = await dial(settings, server, name);
  const close = (): void => void connection.close();
  signal.addEventListener('abort', close);
  void connection.closed().then(() => signal.removeEventListener('abort', close));
  try {
    signal.throwIfAborted();
    return await prepare(connection, settings);
  } catch (error) {
    close();
    throw error;
  }
}
