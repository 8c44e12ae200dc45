/** FRU devices field by field, for `trapline fru`. */
import { timestamp } from '../../../src/model/text.ts';
import type { InventoryDevice } from '../../kit/server/session.ts';
import { entityName } from '../codes/entities.ts';
import type { Area } from '../fru/areas.ts';
import type { Fru } from '../fru/devices.ts';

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

function dated(area: Area | undefined): object | undefined {
  if (area?.manufacturedAt === undefined) return area;
  const { manufacturedAt, ...rest } = area;
  return { ...rest, manufacturedAt: timestamp(manufacturedAt) };
}

function supplyFields({ supply }: Fru): [string, string][] {
  if (!supply) return [];
  const inputs = supply.inputVolts.map((range) => `${range.join('-')} V`);
  return [
    ['supply capacity', `${supply.watts} W`],
    ['supply input', [...inputs, `${supply.inputHertz.join('-')} Hz`].join(', ')],
  ];
}

export const nameOfFru = ({ label, entity }: Fru): string => label || entityName(entity);

export function describeFru(fru: Fru): InventoryDevice {
  const { id, supply, warnings, absent } = fru;
  const name = nameOfFru(fru);
  const areas = {
    chassis: dated(fru.chassis),
    board: dated(fru.board),
    product: dated(fru.product),
  };
  const fields = Object.entries(areas).flatMap(([title, area]) =>
    Object.entries(area ?? {}).flatMap(([field, value]) =>
      [value]
        .flat()
        .map((text): [string, string] => [`${title} ${LABELS[field as keyof Area]}`, String(text)]),
    ),
  );
  return {
    title: `${name} (FRU ${id})`,
    fields: [...fields, ...supplyFields(fru)],
    empty: absent ?? (warnings.join('; ') || 'no fields'),
    json: { id, name, entity: entityName(fru.entity), ...areas, supply, warnings, absent },
  };
}
