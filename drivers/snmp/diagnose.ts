import type { Finding } from '../../src/model/driver.ts';
import { formatEndpoint } from '../../src/model/endpoint.ts';
import { Scope } from '../../src/profiles/template.ts';
import { Client } from './client.ts';
import type { SnmpSettings } from './config.ts';
import type { Loaded } from './device.ts';
import { addressesOf, canPoll, describeFailure } from './element.ts';
import { pollsOf } from './poller.ts';
import { recognise, SYS_UP_TIME, UNKNOWN_DEVICE, unknownDeviceHint } from './recognition.ts';

const ok = (text: string): Finding => ({ level: 'ok', text });
const warning = (text: string): Finding => ({ level: 'warning', text });

async function tryPolls(client: Client, { profile, names }: Loaded): Promise<Finding[]> {
  const findings: Finding[] = [];
  let values = 0;
  const scope = new Scope(profile.variables, profile.maps);
  for (const { kind, oids } of pollsOf(profile.rules, names, scope)) {
    if (kind === 'walk') {
      const rows = await client.walk(oids);
      values += [...rows.values()].flat().filter(Boolean).length;
      findings.push(ok(`${oids[0]} has ${rows.size} row(s)`));
      continue;
    }
    const found = await client.get(oids);
    values += found.filter(Boolean).length;
    const missing = oids.filter((_, at) => !found[at]).join(', ');
    if (missing)
      findings.push(warning(`it has no ${missing}; check the profile and the agent's view`));
  }
  if (!profile.optional) return findings;
  const text = `it gives ${values} value(s) to the profile ${profile.name}`;
  return [values > 0 ? ok(text) : warning(`${text}; check the profile and the agent's view`)];
}

/** Tries the agent once, and what its profile would poll. */
export async function diagnose(
  settings: SnmpSettings,
  configPath: string,
  load: (profile: string) => Promise<Loaded>,
): Promise<Finding[]> {
  if (!canPoll(settings)) {
    return [warning(`nothing is polled, so a lost trap stays lost; set ${configPath}.community`)];
  }
  let client: Client | undefined;
  try {
    const [address = settings.host] = await addressesOf(settings.host);
    client = new Client({ ...settings, address });
    await client.get([SYS_UP_TIME]);
    const findings = [ok(`the SNMP agent at ${formatEndpoint(settings)} answers`)];
    if (client.session.version === '1' && settings.version === undefined) {
      findings.push(
        ok(`it speaks only SNMPv1; ${configPath}.version: 1 saves a wait on connecting`),
      );
    }
    const found = settings.profile === undefined ? await recognise(client) : undefined;
    const loaded = await load(settings.profile ?? found?.profile ?? UNKNOWN_DEVICE);
    if (found?.profile === UNKNOWN_DEVICE)
      findings.push(warning(unknownDeviceHint(found, configPath)));
    else if (found)
      findings.push(ok(`recognised as ${found.profile}: ${loaded.profile.description}`));
    return [...findings, ...(await tryPolls(client, loaded))];
  } catch (error) {
    return [{ level: 'failed', text: describeFailure(error, settings, configPath) }];
  } finally {
    client?.close();
  }
}
