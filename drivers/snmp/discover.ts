import type { Discovery, ProbeTarget } from '../kit/discovery.ts';
import { probeSnmp } from './probe.ts';

const SNMP_PORT = 161;

export async function probe(target: ProbeTarget): Promise<Discovery | undefined> {
  const { host, port = SNMP_PORT, community, timeout, written } = target;
  const device = await probeSnmp({ host, port, community, timeout: timeout / 2, tries: 2 });
  if (!device) return undefined;
  const { version, recognised, profile, description, sysDescr, sysObjectID, sysName } = device;
  return {
    settings: {
      host,
      port: port === SNMP_PORT ? undefined : port,
      version: version === '1' ? version : undefined,
      community: written.community,
    },
    description: recognised
      ? `${description} (profile ${profile})`
      : (sysDescr ?? sysObjectID ?? 'an SNMP agent'),
    name: sysName,
    notes: recognised
      ? []
      : [
          'No profile knows this device, so it gets the generic ones; "trapline profile new" drafts its own',
        ],
  };
}
