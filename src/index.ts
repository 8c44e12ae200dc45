/** The gateway as a library: `trapline`. */
import type { GatewayConfig } from './gateway/config.ts';
import { type Gateway, type GatewayOptions, startGateway as start } from './gateway/gateway.ts';

export * from './driver.ts';
export { type GatewayConfig, loadConfig, parseConfig } from './gateway/config.ts';
export type { Gateway, GatewayOptions };

/** Opens the state folder, binds every configured port and starts the sources. */
export const startGateway: (config: GatewayConfig, options?: GatewayOptions) => Promise<Gateway> =
  start;
