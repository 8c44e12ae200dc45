import type { Command } from 'commander';
import type { InventoryDevice } from '../../../drivers/kit/server/session.ts';
import type { GatewayStatus } from '../../http/status.ts';
import { csvLine } from '../../model/csv.ts';
import { type Part, SUBSYSTEMS } from '../../model/equipment.ts';
import { rollUp, statusWord, worstFaults } from '../../model/health.ts';
import type { Severity } from '../../model/severity.ts';
import { timestamp } from '../../model/text.ts';
import type { InventoryJson } from '../../sources/routes.ts';
import { namesBmc } from '../bmc-options.ts';
import { addSessionOptions, askGateway, type SessionFlags, withServer } from '../bmc-session.ts';
import { type GlobalOptions, optionsOf } from '../options.ts';
import { print, printJson, printTable, printWrapped, styleOf } from '../output.ts';

interface Flags extends SessionFlags, GlobalOptions {
  csv?: boolean;
  source?: string;
}

type PartJson = InventoryJson['parts'][number] & { severity?: Severity };

/** A BMC that is read directly may also give its FRU devices, field by field. */
type Inventory = Omit<InventoryJson, 'parts'> & {
  parts: PartJson[];
  devices?: InventoryDevice[] | undefined;
  severities?: ReturnType<typeof worstFaults>;
};

function partJson({ manufacturedAt, ...rest }: Part): PartJson {
  return manufacturedAt === undefined
    ? rest
    : { ...rest, manufacturedAt: timestamp(manufacturedAt) };
}

function inventoryJson({ severities: _, ...inventory }: Inventory): object {
  return { ...inventory, devices: inventory.devices?.map(({ json }) => json) };
}

function fromBmc(flags: Flags): Promise<Inventory[]> {
  return withServer(flags, async (server) => {
    const { parts, readings, devices } = await server.inventory();
    return [
      {
        name: server.name,
        health: rollUp(readings, []),
        parts: parts.map(partJson),
        devices,
        severities: worstFaults(readings),
      },
    ];
  });
}

async function fromGateway(command: Command, { source, json }: Flags): Promise<Inventory[]> {
  const all = await askGateway<Inventory[]>(command, '/inventory', { source });
  if (json) return all;
  const { sources } = await askGateway<GatewayStatus>(command, '/status', {});
  return all
    .filter(({ parts }) => parts.length > 0)
    .map((each) => ({
      ...each,
      severities: sources.find(({ name }) => name === each.name)?.severities,
    }));
}

function printDevice({ title, fields, empty }: InventoryDevice): void {
  if (fields.length === 0) print(`${title}: ${empty}`, 'dim');
  else print(title, 'bold');
  for (const [label, text] of fields) print(`  ${label.padEnd(22)}${text}`);
}

const errors = (count: number, kind: string): string =>
  `${count} ${kind} error${count === 1 ? '' : 's'}`;

function notes({
  firmware,
  watts,
  powerOn,
  correctableErrors,
  uncorrectableErrors,
}: PartJson): string {
  return [
    firmware && `firmware ${firmware}`,
    watts && `${watts} W`,
    powerOn !== undefined && `power ${powerOn ? 'on' : 'off'}`,
    correctableErrors && errors(correctableErrors, 'correctable'),
    uncorrectableErrors && errors(uncorrectableErrors, 'uncorrectable'),
  ]
    .filter(Boolean)
    .join(', ');
}

function printInventory({ name, health, parts, devices, severities }: Inventory): void {
  for (const device of devices ?? []) printDevice(device);
  if (devices) print();
  // A slot whose sensor is switched off is not there at all, as with the unused half of a backplane.
  const real = parts.filter(({ present, status }) => present || status !== 'unknown');
  printTable(real, [
    { title: 'PART', value: (part) => part.name },
    { title: 'CLASS', value: (part) => part.class, spare: true },
    {
      title: 'STATUS',
      value: ({ present, status, severity }) =>
        present || status !== 'ok' ? statusWord(status, severity) : 'empty',
      style: true,
    },
    { title: 'MANUFACTURER', value: ({ manufacturer }) => manufacturer },
    { title: 'MODEL', value: ({ model }) => model },
    { title: 'SERIAL', value: ({ serial }) => serial },
    { title: 'NOTES', value: notes },
  ]);
  const subsystems = SUBSYSTEMS.map(
    (subsystem) =>
      `${subsystem} ${statusWord(health.subsystems[subsystem], severities?.[subsystem])}`,
  );
  print();
  const overall = statusWord(health.overall, severities?.overall);
  printWrapped(`${name}: ${overall} (${subsystems.join(', ')})`, styleOf(overall));
}

function printCsv({ name: source, parts }: Inventory): void {
  for (const part of parts) {
    const { name, present, status, manufacturer, model, partNumber, serial, assetTag, version } =
      part;
    const rest = [
      manufacturer,
      model,
      partNumber,
      serial,
      assetTag,
      version,
      part.firmware,
      part.manufacturedAt,
    ];
    print(csvLine([name, part.class, present, status, ...rest, source]));
  }
}

export function define(command: Command): void {
  addSessionOptions(command)
    .option('-c, --csv', 'print the parts as comma-separated values')
    .option('--source <name>', "only this source of the gateway's")
    .action(async () => {
      const flags = optionsOf<Flags>(command);
      const inventories = await (namesBmc(flags) ? fromBmc(flags) : fromGateway(command, flags));
      if (flags.json) return printJson(inventories.map(inventoryJson));
      if (inventories.length === 0 && !flags.csv) print('No source has an inventory yet.');
      for (const [at, inventory] of inventories.entries()) {
        if (at > 0 && !flags.csv) print();
        (flags.csv ? printCsv : printInventory)(inventory);
      }
    });
}
