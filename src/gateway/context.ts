import type { Core } from '../core.ts';
import type { GatewayConfig } from './config.ts';

/** The running gateway, with all of its configuration. */
export type GatewayCore = Core<GatewayConfig>;
