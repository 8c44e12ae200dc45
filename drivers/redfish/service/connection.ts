import { setMaxListeners } from 'node:events';
import type { ClientOptions, HttpAnswer, HttpRequest } from '../../../src/http/client/index.ts';
import { BackOff } from '../../../src/model/back-off.ts';
import { type Clock, sleep } from '../../../src/model/clock.ts';
import { asResourceFailure, ResourceFailure, ServiceFailure } from './failures.ts';
import { type Json, ROOT } from './json.ts';
import { type Account, type Login, logIn, loginWith, logOut, refusal } from './login.ts';
import { type Session, SessionFile } from './session-file.ts';
import { isServiceRoot, succeeded, Transport } from './transport.ts';

export interface ConnectionOptions extends ClientOptions, Account {
  clock: Clock;
  /** Where the session is noted, so that the next start can end it after a kill. */
  sessionFile?: string | undefined;
}

// BMCs block an address after about three bad passwords within a minute or a few.
const FIRST_RETRY = 2 * 60_000;
const LONGEST_RETRY = 30 * 60_000;
const LOGIN_PATIENCE_AT_CLOSE = 1500;

interface Contact {
  root: Json;
  login: Login;
  lapsed?: Promise<boolean> | undefined;
}

/** One login to a service, made when it is first needed and renewed when it lapses. */
export class Connection {
  readonly transport: Transport;
  /** Aborts when the connection is closed. */
  readonly signal: AbortSignal;
  readonly concurrency: number;
  /** Sees each resource that is read. */
  onResource: ((path: string, body: Json) => void) | undefined;
  logins = 0;
  readonly #options: ConnectionOptions;
  readonly #stop = new AbortController();
  readonly #file: SessionFile | undefined;
  readonly #retries = new BackOff(FIRST_RETRY, LONGEST_RETRY);
  #contact: Promise<Contact> | undefined;
  /** The session that the BMC may still hold for this source. */
  #open: Session | undefined;
  #refused: { failure: ServiceFailure; until: number } | undefined;
  #alive: Promise<unknown> | undefined;
  #closing: Promise<void> | undefined;

  constructor(options: ConnectionOptions) {
    this.#options = options;
    this.concurrency = options.concurrency ?? 4;
    this.transport = new Transport(options, options.password);
    this.signal = this.#stop.signal;
    setMaxListeners(0, this.signal);
    const { sessionFile, user, url } = options;
    this.#file = sessionFile ? new SessionFile(sessionFile, `${user} at ${url}`) : undefined;
    this.#open = this.#file?.read();
  }

  /** Logs in if need be, and gives the service's root. */
  async root(): Promise<Json> {
    return (await this.#connected()).root;
  }

  async login(): Promise<Login> {
    return (await this.#connected()).login;
  }

  async get(path: string): Promise<Json> {
    const body = this.transport.resourceOf(await this.send({ path }));
    this.onResource?.(path, body);
    return body;
  }

  /** Rejects with a ResourceFailure if there is no answer, or a ServiceFailure if none can come. */
  async send(request: HttpRequest & { path: string }, content?: object): Promise<HttpAnswer> {
    const once = ({ login }: Contact): Promise<HttpAnswer> =>
      this.transport.send(
        { ...request, headers: { ...request.headers, ...login.headers }, signal: this.signal },
        content,
      );
    let contact = await this.#connected();
    try {
      let answer = await once(contact);
      if (answer.status === 401 && (await this.#hasLapsed(contact, request.path, answer))) {
        contact = await this.#connected();
        answer = await once(contact);
      }
      if (succeeded(answer) && !content) contact.login.witness ??= request.path.split('?')[0];
      if (answer.status === 503) await this.#checkAlive(contact);
      return answer;
    } catch (error) {
      if (error instanceof ResourceFailure) await this.#checkAlive(contact);
      throw error;
    }
  }

  /** After an outage the BMC may have restarted with other firmware, so the next request starts afresh. */
  forget(): void {
    this.#contact = undefined;
  }

  /** Logs out. It never rejects. */
  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  async #close(): Promise<void> {
    this.#stop.abort();
    // A login that is under way is not aborted, since its session could then never be deleted.
    const waited = new AbortController();
    const patience = sleep(this.#options.clock, LOGIN_PATIENCE_AT_CLOSE, waited.signal);
    await Promise.race([this.#contact?.catch(() => {}), patience]);
    waited.abort();
    if (this.#open && (await logOut(this.transport, this.#open))) this.#note(undefined);
    this.transport.client.close();
  }

  #note(session: Session | undefined): void {
    this.#open = session;
    this.#file?.write(session);
  }

  #connected(): Promise<Contact> {
    this.#contact ??= this.#connect().catch((error: unknown) => {
      this.#contact = undefined;
      throw error;
    });
    return this.#contact;
  }

  async #connect(): Promise<Contact> {
    const { transport, signal } = this;
    if (this.#refused && this.#options.clock.monotonic() < this.#refused.until)
      throw this.#refused.failure;
    const open = await transport.root(signal);
    // The password is not for whatever else answers at this address.
    if (open) this.#check(open);
    const login = (await this.#resume(open)) ?? (await this.#logIn(open));
    return { root: open ?? this.#check(await transport.root(signal, login.headers)), login };
  }

  #check(root: Json | undefined): Json {
    if (isServiceRoot(root)) return root;
    const message = `${this.transport.address} shows no Redfish service at ${ROOT}; check the address and port`;
    throw new ServiceFailure('protocol', message);
  }

  /** Ends the session that was left, or goes on with it if it cannot be ended. */
  async #resume(root: Json | undefined): Promise<Login | undefined> {
    const left = this.#open;
    if (!left) return undefined;
    if (!(await logOut(this.transport, left))) {
      const login = {
        ...loginWith(left),
        witness: `${ROOT}/${root?.Chassis ? 'Chassis' : 'Systems'}`,
      };
      const request = { path: login.witness, headers: login.headers, signal: this.signal };
      const answer = await this.transport.send(request).catch(asResourceFailure);
      if (answer.status !== 401 && answer.status !== 403) return login;
    }
    this.#note(undefined);
    return undefined;
  }

  async #logIn(root: Json | undefined): Promise<Login> {
    if (this.signal.aborted) throw new ServiceFailure('unreachable', 'the connection was closed');
    try {
      const login = await logIn(this.transport, root, this.#options);
      this.logins++;
      this.#retries.reset();
      this.#note(login.session);
      return login;
    } catch (error) {
      if (error instanceof ServiceFailure && error.code === 'redfish.refused')
        this.#holdBack(error);
      throw error;
    }
  }

  #holdBack(failure: ServiceFailure): ServiceFailure {
    this.#refused = { failure, until: this.#options.clock.monotonic() + this.#retries.next() };
    return failure;
  }

  /** Whether a 401 was for the login, which is then dropped. Requests that got one together ask once. */
  #hasLapsed(contact: Contact, path: string, answer: HttpAnswer): Promise<boolean> {
    const { witness, headers, session } = contact.login;
    if (!witness) return Promise.resolve(false);
    const check = async (): Promise<boolean> => {
      const request = { path: witness, headers, signal: this.signal };
      const second =
        path === witness ? answer : await this.transport.send(request).catch(asResourceFailure);
      if (second.status !== 401) {
        contact.lapsed = undefined;
        return false;
      }
      this.#contact = undefined;
      this.#note(undefined);
      if (!session) throw this.#holdBack(refusal(this.transport, this.#options, answer));
      return true;
    };
    contact.lapsed ??= check();
    return contact.lapsed;
  }

  /** Rejects if the root fails too, so that a dead BMC does not cost a timeout for each resource. */
  #checkAlive({ login }: Contact): Promise<unknown> {
    this.#alive ??= this.transport.root(this.signal, login.session && login.headers).finally(() => {
      this.#alive = undefined;
    });
    return this.#alive;
  }
}
