import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import { systemClock } from '../../src/model/clock.ts';
import { codeOf } from '../../src/model/errors.ts';
import type { Account, Discovery, ProbeTarget } from '../kit/discovery.ts';
import { manufacturerName, readDevice } from './device.ts';
import { LONGEST_LAN_PASSWORD, LONGEST_PASSWORD, LONGEST_USER } from './link/credentials.ts';
import { type LinkOptions, type LinkSetting, openLink } from './link/index.ts';
import {
  AUTH_NUMBERS,
  type Capabilities,
  capabilitiesRequest,
  encodeLanPacket,
  messageIn,
  NO_SESSION,
  parseCapabilities,
} from './link/lan-packet.ts';
import { GET_CHANNEL_AUTH_CAPABILITIES, messageFor } from './link/message.ts';
import { ask } from './link/transport.ts';
import { AUTH_TYPES } from './link/types.ts';

const RMCP_PORT = 623;
const USER_LEVEL = 2;

/** The one question that a BMC answers without a login. */
async function askCapabilities({
  host,
  port = RMCP_PORT,
  timeout,
}: ProbeTarget): Promise<Capabilities | undefined> {
  const socket = createSocket(isIPv6(host) ? 'udp6' : 'udp4');
  const send = (extended: boolean): void =>
    socket.send(
      encodeLanPacket(
        NO_SESSION,
        messageFor(capabilitiesRequest(USER_LEVEL, extended), Number(extended)),
      ),
    );
  try {
    socket.connect(port, host);
    await once(socket, 'connect');
    const listen = (answer: (found: Capabilities | undefined) => void): void => {
      socket.on('error', () => answer(undefined));
      socket.on('message', (packet) => {
        const message = messageIn(packet);
        if (message?.command !== GET_CHANNEL_AUTH_CAPABILITIES || message.netFn % 2 === 0) return;
        // A BMC of IPMI 1.5 refuses the extended form, or ignores it.
        if (message.data[0] === 0) answer(parseCapabilities(message.data.subarray(1)));
        else if (message.sequence === 1) send(false);
      });
    };
    return await ask({ clock: systemClock, timeout: timeout / 2, tries: 3 }, listen, (attempt) =>
      send(attempt < 2),
    );
  } catch {
    return undefined;
  } finally {
    socket.close();
  }
}

/** Gives the maker and the firmware. The next way is taken only if the BMC refuses the last before any password. */
async function logIn(
  target: ProbeTarget,
  account: Account,
  [way, ...others]: LinkOptions[],
): Promise<string[]> {
  const { host, port, timeout } = target;
  const settingName = (setting: LinkSetting): string => `its ${setting}`;
  const link = await openLink({ host, port, timeout, tries: 1, settingName, ...account, ...way });
  try {
    await link.connect();
    const device = await readDevice(link).catch(() => undefined);
    return device ? [manufacturerName(device) ?? [], `firmware ${device.firmware}`].flat() : [];
  } catch (error) {
    if (codeOf(error) !== 'ipmi.cipher' || others.length === 0) throw error;
    return await logIn(target, account, others);
  } finally {
    await link.close();
  }
}

export async function probe(target: ProbeTarget): Promise<Discovery | undefined> {
  const offered = await askCapabilities(target);
  if (!offered) return undefined;
  const { rmcpPlus, kgSet, authTypes } = offered;
  const authType = AUTH_TYPES.find((type) => authTypes & (1 << AUTH_NUMBERS[type]));
  const old = rmcpPlus
    ? {}
    : { interface: 'lan', authType: authType === 'md5' ? undefined : authType };
  const ways: LinkOptions[] = rmcpPlus
    ? [{ cipherSuite: 3 }, { cipherSuite: 17 }]
    : [{ interface: 'lan', authType }];
  const about = [`IPMI ${rmcpPlus ? '2.0' : '1.5'}`];
  let note: string;
  if (kgSet && rmcpPlus) note = 'No login was tried, since the BMC has a key (Kg); add it as kg';
  else if (!rmcpPlus && authType !== 'md5')
    note =
      'No login was tried, since this BMC takes a password only in clear, as this entry would send it';
  else {
    note = await target.tryLogin(async (account) => {
      const longest = rmcpPlus ? LONGEST_PASSWORD : LONGEST_LAN_PASSWORD;
      if (
        Buffer.byteLength(account.password) > longest ||
        Buffer.byteLength(account.user) > LONGEST_USER
      ) {
        throw new Error(
          `IPMI takes a user of ${LONGEST_USER} bytes and a password of ${longest} at most`,
        );
      }
      about.unshift(...(await logIn(target, account, ways)));
    });
  }
  const { host, port, written } = target;
  return {
    settings: {
      ...old,
      host,
      port: port === RMCP_PORT ? undefined : port,
      user: written.user,
      password: written.password,
    },
    description: about.join(', '),
    notes: [note],
    isServer: true,
  };
}
