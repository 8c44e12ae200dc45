import { builtInServer } from './built-in.ts';
import { ROOT } from './resources.ts';
import { SimulatedRedfish } from './service.ts';

const STORAGE = '/Systems/1/Storage/1';
const LOG = '/Systems/1/LogServices/SEL/Entries';
const MOST_ENTRIES = 512;

export interface RedfishServer {
  /** The keys of its entry in `sources`, apart from the name. */
  source: object;
  /** Fails the second drive of its mirror, or replaces it. */
  setDrive(failed: boolean): void;
  close(): Promise<void>;
}

/** The demo's Redfish server. As on a real one, a fault shows in five places, in the log and on the stream. */
export async function startRedfishServer(password: string): Promise<RedfishServer> {
  const account = { user: 'monitor', password };
  const bmc = await SimulatedRedfish.start({ resources: builtInServer(), ...account });
  const drive = `${STORAGE}/Drives/2`;
  let logged = 0;
  return {
    source: {
      type: 'redfish',
      url: bmc.url,
      ...account,
      fingerprint: bmc.certificate.fingerprint,
      poll: '1s',
    },
    setDrive(failed: boolean): void {
      const Severity = failed ? 'Critical' : 'OK';
      for (const path of [drive, STORAGE, '/Systems/1', '/Chassis/1'])
        bmc.at(path).Status.Health = Severity;
      bmc.at(`${STORAGE}/Volumes/1`).Status.Health = failed ? 'Warning' : 'OK';
      const Id = String(++logged);
      const OriginOfCondition = { '@odata.id': ROOT + drive };
      const Message = failed ? 'Drive 2 has stopped answering.' : 'Drive 2 was inserted.';
      const entry = {
        '@odata.id': `${ROOT}${LOG}/${Id}`,
        Id,
        EntryType: 'Event',
        Created: new Date().toISOString(),
        Severity,
        Message,
        Links: { OriginOfCondition },
      };
      bmc.at(LOG).Members = [...bmc.at(LOG).Members, entry].slice(-MOST_ENTRIES);
      bmc.announce({ Message, OriginOfCondition });
    },
    close: (): Promise<void> => bmc.close(),
  };
}
