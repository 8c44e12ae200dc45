/** What the suites that walk a large table share. */
import { parseConfig } from '../src/gateway/config.ts';
import { startGateway } from '../src/gateway/gateway.ts';
import type { Raise } from '../src/model/observation.ts';
import { alarmColumns } from '../src/north/snmp/mibs/alarms.ts';

export const ALARM_TABLE = '1.3.6.1.4.1.32473.1.1.3';

/** Makes a site's state with an alarm table of at least `values` cells. Returns how many it has. */
export async function fillAlarmTable(
  site: { site: string; state: string },
  values: number,
): Promise<number> {
  const raises = Array.from(
    { length: Math.ceil(values / alarmColumns.length) },
    (_, n): Raise => ({
      kind: 'raise',
      resource: `link/${n}`,
      type: 'los',
      severity: 'major',
      text: `Loss of signal on link ${n}`,
    }),
  );
  const filler = await startGateway(parseConfig(site));
  await filler.core.journal.commit((tx) => filler.core.alarms.observe(tx, 'plant', raises));
  await filler.stop();
  return raises.length * alarmColumns.length;
}

/** The lines of snmpd.conf that serve the OIDs and values of a walk from memory. */
export function overridesOf(lines: readonly string[]): string[] {
  const types: Record<string, string> = { INTEGER: 'integer', Gauge32: 'unsigned' };
  return lines.map((line) => {
    const [, oid, type = '', value = '""'] = /^(\S+) = (?:([\w-]+): (.*)|"")$/.exec(line) ?? [];
    const written = type === 'Hex-STRING' ? `0x${value.replaceAll(' ', '')}` : value;
    return `override ${oid} ${types[type] ?? 'octet_str'} ${written}`;
  });
}
