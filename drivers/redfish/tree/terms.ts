import type { Path } from '../service/json.ts';

/** What an item of a resource is. */
export type Role =
  | 'sensor'
  | 'fan'
  | 'pump'
  | 'supply'
  | 'battery'
  | 'redundancy'
  | 'leak'
  | 'intrusion'
  | 'drive'
  | 'volume'
  | 'controller'
  | 'enclosure'
  | 'memory'
  | 'processor'
  | 'manager'
  | 'chassis'
  | 'system'
  /** The health of an area, such as a system's memory or one storage subsystem. */
  | 'summary';

export type Health = 'ok' | 'degraded' | 'failed' | 'unknown';

/** What a resource is. */
export type Kind =
  | 'root'
  | 'system'
  | 'chassis'
  | 'manager'
  | 'thermal'
  | 'power'
  | 'sensor'
  | 'thermalSubsystem'
  | 'thermalMetrics'
  | 'powerSubsystem'
  | 'fan'
  | 'pump'
  | 'supply'
  | 'battery'
  | 'leakDetection'
  | 'leak'
  | 'processor'
  | 'memory'
  | 'storage'
  | 'simpleStorage'
  | 'smartStorage'
  | 'arrayController'
  | 'controller'
  | 'enclosure'
  | 'drive'
  | 'volume'
  | 'log'
  | 'eventService';

export interface LinkRule {
  /** To a link, or to a list of links. */
  path: Path;
  to: Kind;
  /** The link is to a collection of them. */
  many?: boolean;
  /** Followed only if it is one link, since a list there holds the members themselves. */
  single?: boolean;
  /** Followed only if the resources of these kinds nearby give nothing in this role. */
  unless?: { role: Role; in: readonly Kind[] };
}
