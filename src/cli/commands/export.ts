import { Argument, type Command } from 'commander';
import type { GatewayConfig } from '../../gateway/config.ts';
import { TraplineError } from '../../model/errors.ts';
import type { Oid } from '../../snmp/oid.ts';
import { findConfigFile, type GlobalOptions, optionsOf } from '../options.ts';
import { printJson } from '../output.ts';

interface Options {
  community?: string;
  separateAuth?: boolean;
}

type Export = (root: Oid, config: GatewayConfig | undefined, options: Options) => Promise<string>;

const EXPORTS: Record<string, Export> = {
  async snmptt(root, config) {
    const { deliveryDeclarations } = await import('../../north/snmp/managers/mib.ts');
    const { driverAlarmTypes } = await import('../../gateway/drivers.ts');
    const { snmpttConfig } = await import('../export/snmptt.ts');
    return snmpttConfig(root, await deliveryDeclarations(config, await driverAlarmTypes()));
  },
  async 'snmp-exporter'(root, _, { community = 'public', separateAuth = false }) {
    const { snmpExporterConfig } = await import('../export/snmp-exporter.ts');
    return snmpExporterConfig(root, { community, separateAuth });
  },
  zabbix: async (root) => (await import('../export/zabbix.ts')).zabbixTemplate(root),
  'prometheus-rules': async () => (await import('../export/prometheus-rules.ts')).prometheusRules(),
};

/** A manager's file gives only the root, that of its first SNMP output. */
async function settingsOf(options: GlobalOptions): Promise<{ root?: Oid; config?: GatewayConfig }> {
  const file = findConfigFile(options);
  if (file === undefined) return {};
  const { UserDocument } = await import('../../config/document.ts');
  const { isOfManager, loadConfig } = await import('../../gateway/config.ts');
  if (isOfManager(UserDocument.read(file))) {
    const { outputs } = (await import('../../manager/config.ts')).loadManagerConfig(file);
    return { root: outputs.find((each) => each.type === 'snmp')?.root };
  }
  const config = loadConfig(file);
  return { root: config.snmp?.root, config };
}

export function define(command: Command): void {
  command
    .addArgument(new Argument('<program>', 'what it is for').choices(Object.keys(EXPORTS)))
    .option('--community <community>', 'snmp-exporter: what it reads with (default: public)')
    .option('--separate-auth', 'snmp-exporter: in the form of version 0.23 and later')
    .addHelpText('after', '\nWith a configuration, it follows snmp.root and the device profiles.')
    .action(async (program: string): Promise<void> => {
      const options = optionsOf<Options>(command);
      if (program !== 'snmp-exporter' && (options.community || options.separateAuth)) {
        throw new TraplineError('usage', '--community and --separate-auth are for snmp-exporter');
      }
      const { DEFAULT_ROOT } = await import('../../north/snmp/config.ts');
      const { root = DEFAULT_ROOT, config } = await settingsOf(options);
      const text = await (EXPORTS[program] as Export)(root, config, options);
      if (options.json) printJson({ program, text });
      else process.stdout.write(text);
    });
}
