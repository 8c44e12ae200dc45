import * as z from 'zod';
import { type Route, route } from '../http/route.ts';
import type { Actor } from '../model/alarm.ts';
import { type EquipmentWrite, STATUSES, SUBSYSTEMS, THRESHOLD_NAMES } from '../model/equipment.ts';
import { TraplineError } from '../model/errors.ts';
import { SEVERITIES } from '../model/severity.ts';
import { timestamp } from '../model/text.ts';
import { sensorJson } from './json.ts';
import type { Source, SourceService } from './service.ts';

const status = z.enum(STATUSES);
const thresholds = z.partialRecord(z.enum(THRESHOLD_NAMES), z.number());

const sensorSchema = z.object({
  source: z.string(),
  id: z.string(),
  name: z.string(),
  owner: z.int().optional(),
  lun: z.int().optional(),
  number: z.int().optional(),
  entity: z.string().nullable(),
  type: z.string(),
  value: z.number().nullable(),
  unit: z.string(),
  status,
  severity: z.enum(SEVERITIES).optional(),
  note: z.string().optional(),
  states: z.array(z.string()),
  thresholds,
  precision: z.int().optional(),
  subsystem: z.enum(SUBSYSTEMS).optional(),
  resource: z.string().optional(),
});

const trendSchema = z.object({
  source: z.string(),
  id: z.string(),
  points: z.array(z.tuple([z.number(), z.number().nullable()])).describe('[ms since 1970, value]'),
});
export type TrendJson = z.output<typeof trendSchema>;

const text = z.string().optional();
const count = z.number().optional();
const partSchema = z.object({
  id: z.string(),
  parent: text,
  class: z.string(),
  name: z.string(),
  present: z.boolean(),
  status,
  severity: z.enum(SEVERITIES).optional(),
  manufacturer: text,
  model: text,
  partNumber: text,
  serial: text,
  assetTag: text,
  version: text,
  firmware: text,
  manufacturedAt: text,
  watts: count,
  sizeMiB: count,
  speedMHz: count,
  memoryType: text,
  correctableErrors: count,
  uncorrectableErrors: count,
  powerOn: z.boolean().optional(),
});

const inventorySchema = z.object({
  name: z.string(),
  health: z.object({ overall: status, subsystems: z.record(z.enum(SUBSYSTEMS), status) }),
  parts: z.array(partSchema),
});
export type InventoryJson = z.output<typeof inventorySchema>;

export function inventoryJson(source: Pick<Source, 'name' | 'health' | 'parts'>): InventoryJson {
  const parts = source.parts.map(({ manufacturedAt, ...part }) =>
    manufacturedAt === undefined ? part : { ...part, manufacturedAt: timestamp(manufacturedAt) },
  );
  return { name: source.name, health: source.health(), parts };
}

export function sourceRoutes(sources: SourceService): Route[] {
  const query = z.strictObject({ source: z.string().optional() });
  const params = z.object({ name: z.string() });
  const written = z.object({ description: z.string() });
  const chosen = (name: string | undefined): Source[] => {
    if (name === undefined) return [...sources.all.values()];
    const source = sources.get(name);
    if (source) return [source];
    throw new TraplineError('not-found', `there is no source named "${name}"`);
  };
  const write = async (
    name: string,
    change: EquipmentWrite,
    actor: Actor,
  ): Promise<{ description: string }> => {
    const { apply, description } = sources.prepareWrite(name, change, actor);
    await apply();
    return { description };
  };
  return [
    route({
      method: 'GET',
      path: '/sensors',
      summary: 'Live readings',
      query,
      result: z.array(sensorSchema),
      handle: ({ query }) =>
        chosen(query.source).flatMap(({ name, sensors }) =>
          Array.from(sensors.values(), ({ reading }) => sensorJson(name, reading)),
        ),
    }),
    route({
      method: 'GET',
      path: '/trends',
      summary: 'The last 180 values of each numeric reading, at least 10 s apart',
      query,
      result: z.array(trendSchema),
      handle: ({ query }) =>
        chosen(query.source)
          .flatMap(({ name, sensors }) =>
            Array.from(sensors, ([id, sensor]) => ({ source: name, id, points: sensor.trend() })),
          )
          .filter(({ points }) => points.length > 0),
    }),
    route({
      method: 'GET',
      path: '/inventory',
      summary: "Each source's parts and health",
      query,
      result: z.array(inventorySchema),
      handle: ({ query }) => chosen(query.source).map(inventoryJson),
    }),
    route({
      method: 'POST',
      path: '/sources/:name/thresholds',
      summary: "Set a sensor's thresholds, if its source allows writes",
      params,
      body: z.strictObject({ sensor: z.string().max(256), thresholds }),
      result: written,
      handle: ({ params, body, actor }) =>
        write(params.name, { kind: 'thresholds', ...body }, actor),
    }),
    route({
      method: 'POST',
      path: '/sources/:name/identify',
      summary: 'Turn the identify light on, for some seconds or for good; 0 turns it off',
      params,
      body: z.strictObject({ seconds: z.union([z.int().min(0).max(255), z.literal('on')]) }),
      result: written,
      handle: ({ params, body, actor }) => write(params.name, { kind: 'identify', ...body }, actor),
    }),
  ];
}
