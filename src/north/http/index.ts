import type { Core } from '../../core.ts';
import type { HttpSettings } from '../../http/config.ts';
import type { Exchange } from '../../http/exchange.ts';
import type { MetricFamily } from '../../http/registry.ts';
import { type HttpServer, startHttpServer } from '../../http/server.ts';
import { GATEWAY_SOURCE } from '../../model/alarm.ts';
import { alarmChanges } from './alarm-changes.ts';
import { alarmPageRoute } from './alarm-page.ts';

/** The gateway's HTTP side. It always runs, since the commands use its Unix socket. */
export function startHttp(core: Core<{ readonly http?: HttpSettings }>): Promise<HttpServer> {
  core.api.addRoutes([alarmPageRoute(core.alarms, core.clock)]);
  return startHttpServer({
    api: core.api,
    stateDir: core.config.state,
    clock: core.clock,
    log: core.log,
    settings: (): HttpSettings | undefined => core.config.http,
    users: {
      storage: core.journal,
      audit: (tx, actor, text): void => core.alarms.audit(tx, actor, GATEWAY_SOURCE, text),
    },
    changes: alarmChanges(core),
    metrics: async (): Promise<MetricFamily[]> =>
      (await import('./gateway-metrics.ts')).gatewayMetrics(core),
    restconf: async (exchange: Exchange): Promise<void> => {
      const { loadIdentities } = await import('./restconf/alarm-types.ts');
      await loadIdentities(() => core.sources.shippedAlarmTypes());
      return (await import('./restconf/serve.ts')).serveRestconf(core.alarms, exchange);
    },
  });
}
