import type { Command } from 'commander';
import { Profile } from '../../../drivers/ipmi/alarms/profile.ts';
import { entityName } from '../../../drivers/ipmi/codes/entities.ts';
import { readChassis } from '../../../drivers/ipmi/device.ts';
import type { Area } from '../../../drivers/ipmi/fru/areas.ts';
import { type Fru, readFrus } from '../../../drivers/ipmi/fru/devices.ts';
import { Layout } from '../../../drivers/ipmi/fru/parts.ts';
import { readingOf } from '../../../drivers/ipmi/sensors/judge.ts';
import { SensorReader } from '../../../drivers/ipmi/sensors/reader.ts';
import { systemClock } from '../../model/clock.ts';
import { csvLine } from '../../model/csv.ts';
import { SUBSYSTEMS } from '../../model/equipment.ts';
import { TraplineError } from '../../model/errors.ts';
import { rollUp } from '../../model/health.ts';
import { timestamp } from '../../model/text.ts';
import type { InventoryJson } from '../../sources/routes.ts';
import { namesBmc } from '../bmc-options.ts';
import {
  addSessionOptions,
  counting,
  type SessionFlags,
  warn,
  withSession,
} from '../bmc-session.ts';
import { findConfigFile, type GlobalOptions, optionsOf } from '../options.ts';
import { print, printJson, printTable, styleOf } from '../output.ts';

interface Flags extends SessionFlags, GlobalOptions {
  csv?: boolean;
  source?: string;
}

type PartJson = InventoryJson['parts'][number];
type AreaJson = Omit<Area, 'manufacturedAt'> & { manufacturedAt?: string | undefined };

interface DeviceJson extends Pick<Fru, 'id' | 'supply' | 'warnings' | 'absent'> {
  name: string;
  entity: string;
  chassis: AreaJson | undefined;
  board: AreaJson | undefined;
  product: AreaJson | undefined;
}

/** A BMC that is read directly also gives its FRU devices, field by field. */
type Inventory = InventoryJson & { devices?: DeviceJson[] };

const LABELS: Readonly<Record<keyof Area, string>> = {
  type: 'type',
  manufacturer: 'manufacturer',
  name: 'name',
  partNumber: 'part number',
  version: 'version',
  serial: 'serial',
  assetTag: 'asset tag',
  fileId: 'FRU file id',
  manufacturedAt: 'manufactured',
  extra: 'extra',
};

function dated<T extends { manufacturedAt?: number }>({
  manufacturedAt,
  ...rest
}: T): Omit<T, 'manufacturedAt'> & { manufacturedAt?: string } {
  return manufacturedAt === undefined
    ? rest
    : { ...rest, manufacturedAt: timestamp(manufacturedAt) };
}

function deviceJson({
  id,
  label,
  entity,
  chassis,
  board,
  product,
  supply,
  warnings,
  absent,
}: Fru): DeviceJson {
  return {
    id,
    name: label || entityName(entity),
    entity: entityName(entity),
    chassis: chassis && dated(chassis),
    board: board && dated(board),
    product: product && dated(product),
    supply,
    warnings,
    absent,
  };
}

function fromBmc(flags: Flags): Promise<Inventory[]> {
  return withSession(flags, async ({ name, link, keeper, catalogue }) => {
    const profile = new Profile();
    const reader = new SensorReader(link, systemClock);
    const [frus, chassis, samples] = await Promise.all([
      readFrus(link, catalogue, counting('FRU devices')),
      readChassis(link),
      reader.read(catalogue.sensors),
    ]);
    const readings = catalogue.sensors.map((sensor) =>
      readingOf(name, sensor, samples.get(sensor), reader.limits(sensor), profile),
    );
    const parts = new Layout(catalogue, frus).parts({
      source: name,
      device: keeper.device,
      powerOn: chassis?.powerOn,
      latest: (sensor) => samples.get(sensor),
      readings: new Map(readings.map((reading) => [reading.id, reading])),
      alarms: [],
      modules: undefined,
    });
    const devices = frus.map(deviceJson);
    for (const { name: device, warnings, chassis, board, product } of devices) {
      if (warnings.length > 0 && (chassis ?? board ?? product))
        warn(`FRU ${device}: ${warnings.join('; ')}`);
    }
    return [{ name, health: rollUp(readings, []), parts: parts.map(dated), devices }];
  });
}

async function fromGateway(flags: Flags): Promise<Inventory[]> {
  if (flags.state === undefined && findConfigFile(flags) === undefined) {
    throw new TraplineError(
      'usage',
      'name a BMC (-H HOST -U USER -E, or -I open for this machine), or give --config FILE for a running gateway',
    );
  }
  const { Client } = await import('../client.ts');
  const all = await (await Client.for(flags)).get<Inventory[]>('/inventory', {
    source: flags.source,
  });
  return flags.json ? all : all.filter(({ parts }) => parts.length > 0);
}

function fieldsOf({ supply, ...device }: DeviceJson): [string, string][] {
  const fields = (['chassis', 'board', 'product'] as const).flatMap((area) =>
    Object.entries(device[area] ?? {}).flatMap(([field, value]) =>
      [value]
        .flat()
        .map((text): [string, string] => [`${area} ${LABELS[field as keyof Area]}`, String(text)]),
    ),
  );
  if (!supply) return fields;
  const inputs = supply.inputVolts.map((range) => `${range.join('-')} V`);
  const input = [...inputs, `${supply.inputHertz.join('-')} Hz`].join(', ');
  return [...fields, ['supply capacity', `${supply.watts} W`], ['supply input', input]];
}

function printDevice(device: DeviceJson): void {
  const fields = fieldsOf(device);
  const empty =
    fields.length > 0 ? '' : `: ${device.absent ?? (device.warnings.join('; ') || 'no fields')}`;
  print(`${device.name} (FRU ${device.id})${empty}`, empty ? 'dim' : 'bold');
  for (const [label, text] of fields) print(`  ${label.padEnd(22)}${text}`);
}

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
    correctableErrors && `${correctableErrors} correctable errors`,
    uncorrectableErrors && `${uncorrectableErrors} uncorrectable errors`,
  ]
    .filter(Boolean)
    .join(', ');
}

function printInventory({ name, health, parts, devices }: Inventory): void {
  for (const device of devices ?? []) printDevice(device);
  if (devices) print();
  // A slot whose sensor is switched off is not there at all, as with the unused half of a backplane.
  const real = parts.filter(({ present, status }) => present || status !== 'unknown');
  printTable(real, [
    { title: 'PART', value: (part) => part.name },
    { title: 'CLASS', value: (part) => part.class },
    {
      title: 'STATUS',
      value: ({ present, status }) => (present || status !== 'ok' ? status : 'empty'),
      style: true,
    },
    { title: 'MANUFACTURER', value: ({ manufacturer }) => manufacturer },
    { title: 'MODEL', value: ({ model }) => model },
    { title: 'SERIAL', value: ({ serial }) => serial },
    { title: 'NOTES', value: notes },
  ]);
  const subsystems = SUBSYSTEMS.map((subsystem) => `${subsystem} ${health.subsystems[subsystem]}`);
  print();
  print(`${name}: ${health.overall} (${subsystems.join(', ')})`, styleOf(health.overall));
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
      const inventories = await (namesBmc(flags) ? fromBmc(flags) : fromGateway(flags));
      if (flags.json) return printJson(inventories);
      if (inventories.length === 0 && !flags.csv) print('No source has an inventory yet.');
      for (const [at, inventory] of inventories.entries()) {
        if (at > 0 && !flags.csv) print();
        (flags.csv ? printCsv : printInventory)(inventory);
      }
    });
}
