import { summariseProfile } from '../../src/profiles/alarm-types.ts';
import { resolveHost } from '../../src/snmp/udp.ts';
import { Client, Refused } from './client.ts';
import { recognise, SYS_DESCR, SYS_NAME, textOf, UNKNOWN_DEVICE } from './recognition.ts';
import { Silent } from './session.ts';

export interface ProbeOptions {
  host: string;
  port: number;
  community: string;
  /** For each request, in ms. */
  timeout: number;
  tries?: number;
}

export interface ProbedDevice {
  version: '1' | '2c';
  /** The shipped profile that a source with none would use. */
  profile: string;
  /** False if that is the one for unknown devices. */
  recognised: boolean;
  /** The profile's. */
  description: string;
  sysObjectID?: string | undefined;
  sysDescr?: string | undefined;
  sysName?: string | undefined;
}

/** Asks one address what it is, in SNMPv2c and then v1. Undefined if nothing answers. */
export async function probeSnmp(options: ProbeOptions): Promise<ProbedDevice | undefined> {
  const client = new Client({ tries: 1, ...options, address: await resolveHost(options.host) });
  try {
    const [description, name] = await client.get([SYS_DESCR, SYS_NAME]);
    const { profile, sysObjectID } = await recognise(client);
    return {
      version: client.session.version === '1' ? '1' : '2c',
      profile,
      recognised: profile !== UNKNOWN_DEVICE,
      description: summariseProfile(profile, (message) => new Error(message)).description,
      sysObjectID,
      sysDescr: textOf(description),
      sysName: textOf(name),
    };
  } catch (error) {
    const unreachable = (error as NodeJS.ErrnoException).syscall === 'send';
    if (error instanceof Silent || error instanceof Refused || unreachable) return undefined;
    throw error;
  } finally {
    client.close();
  }
}
