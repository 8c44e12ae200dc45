import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { gatewayMetrics } from '../../src/north/http/gateway-metrics.ts';
import { gatewayFor } from '../manager/manager-fixtures.ts';
import { testGateway } from '../support/core.ts';
import { clear, event, raise, testManager } from '../support/delivery.ts';
import { interop } from '../support/interop.ts';
import { freePort, run, until } from '../support/process.ts';
import { findProgram } from '../support/programs.ts';
import { start, tempDir } from '../support/scope.ts';
import { startReceiver } from '../support/snmptrapd-receiver.ts';
import { exported, siteWithSensors } from './export-site.ts';

interop('snmptt', { programs: { snmptt: 'snmptt', snmptrapd: 'snmptrapd' } }, () => {
  test('logs each notification once, with its severity and in words', async () => {
    const dir = tempDir();
    const log = join(dir, 'snmptt.log');
    writeFileSync(
      join(dir, 'snmptt.ini'),
      `[General]\nmode = standalone\nmultiple_event = 1\n[Logging]\nlog_enable = 1\nlog_file = ${log}
log_format = $s|$Fz\nsyslog_enable = 0\nsyslog_system_enable = 0\nunknown_trap_log_enable = 1\nunknown_trap_log_file = ${log}
[TrapFiles]\nsnmptt_conf_files = <<END\n${await exported(dir, 'snmptt')}\nEND\n`,
    );
    const handler = `traphandle default ${findProgram('snmptt')} --ini=${dir}/snmptt.ini`;
    const { address } = await startReceiver(`authCommunity execute nms\n${handler}\n`, {
      args: ['-On', '-Oa'],
    });
    const nms = { name: 'nms', address, delivery: 'trap', community: 'nms', heartbeat: 'off' };
    const site = await testGateway({ managers: [nms] });
    await site.observe('radio', raise('port1', { text: 'No signal' }), event('Door open'));
    await site.observe('radio', raise('port1', { text: 'No signal', severity: 'critical' }));
    const actor = { user: 'ada', system: 'cli' };
    await site.core.journal.commit((tx) => site.core.alarms.setOperatorState(tx, 1, 'ack', actor));
    await site.observe('radio', clear('port1', { text: 'Back' }));
    await site.reload({ managers: [{ ...nms, name: 'typed', profile: 'typed' }] });
    await site.observe('radio', raise('fan1', { type: 'fan', severity: 'minor', text: 'Slow' }));
    const lines = () => (existsSync(log) ? readFileSync(log, 'utf8').trimEnd().split('\n') : []);
    await until(
      () => lines().length >= 9,
      () => lines().join('\n'),
    );
    const logged = lines().map((line) => line.replace(/^.*? \d{4} | \([^(]*\)$/g, ''));
    // A coldStart has no number, and so no place among the others.
    expect(logged.splice(logged.indexOf('Normal|Trapline has started'), 1)).toEqual([
      'Normal|Trapline has started',
    ]);
    expect(logged).toEqual([
      'Normal|test-site starts its list anew; the active alarms follow',
      'Major|MAJOR test-site port1 los: No signal',
      expect.stringMatching(/^\w+\|[A-Z]+ EVENT test-site .*: Door open$/),
      'Critical|CRITICAL test-site port1 los: No signal',
      'Normal|ACKNOWLEDGED test-site port1 los: No signal',
      'Normal|CLEARED test-site port1 los: Back',
      'Normal|test-site starts its list anew; the active alarms follow',
      'Minor|MINOR test-site fan1 fan: Slow',
    ]);
  });
});

const PROMETHEUS = { 'prometheus-snmp-exporter': 'prometheus-snmp-exporter', promtool: 'promtool' };

interop('Prometheus', { programs: PROMETHEUS }, () => {
  test('snmp_exporter gives named, scaled sensors, below any root', async () => {
    const snmp = { root: '1.3.6.1.4.1.32473.7' };
    const site = await siteWithSensors({ snmp });
    await site.observe('server1', raise('PS1', { severity: 'critical' }));
    writeFileSync(join(site.dir, 'site.yaml'), JSON.stringify({ site: 's', state: 's', snmp }));
    const file = await exported(site.dir, 'snmp-exporter', '--config', 'site.yaml');
    const listen = `127.0.0.1:${await freePort()}`;
    start('prometheus-snmp-exporter', [`--config.file=${file}`, `--web.listen-address=${listen}`]);
    const answer = await until(() =>
      fetch(`http://${listen}/snmp?module=trapline&target=${site.address}`),
    );
    const lines = (await answer.text()).replace(/trapline\w+(Index|Id)="\d+",/g, '').split('\n');
    expect(
      lines.filter((line) => /^trapline(SensorReading|AlarmSeverity|SiteName)/.test(line)),
    ).toEqual([
      'traplineAlarmSeverity{qualifier="",resource="PS1",source="server1",type="los"} 3',
      'traplineSensorReading{name="12V",source="server1",type="voltage",unit="Volts"} 12.05',
      'traplineSensorReading{name="Entrée",source="server1",type="temperature",unit="degrees C"} -7',
      'traplineSensorReading{name="Fan",source="server1",type="fan",unit="RPM"} 5400',
      'traplineSiteName{traplineSiteName="test-site"} 1',
    ]);
    expect(lines).toContain(
      'traplineSensorStatus{name="Door",source="server1",type="intrusion",unit=""} 3',
    );
  });

  test('the rules name only metrics and labels that exist, and fire', async () => {
    const dir = tempDir();
    const rules = await exported(dir, 'prometheus-rules');
    const outputs = [{ name: 'lines', type: 'file', path: 'lines' }];
    const noc = await testManager({ outputs });
    const gateway = await gatewayFor(noc.address, {}, undefined, { outputs });
    const { core } = gateway;
    const families = [...noc.manager.api.metrics(), ...core.api.metrics(), ...gatewayMetrics(core)];
    const known = new Map(families.map(({ name, labelNames }) => [name, labelNames]));
    const [ofGateway, ofManager] = parse(readFileSync(rules, 'utf8')).groups;
    for (const { expr, annotations } of [...ofGateway.rules, ...ofManager.rules]) {
      const [metric] = /trapline_\w+/.exec(expr)!;
      const used = [...annotations.summary.matchAll(/\$labels\.(\w+)/g)].map(([, name]) => name);
      expect(known.keys()).toContain(metric);
      expect(['instance', ...known.get(metric)!]).toEqual(expect.arrayContaining(used));
    }
    const at = { instance: 'hill', job: 'j' };
    const fires = (alertname: string, labels: object, summary: string) => ({
      ...{ eval_time: '20m', alertname },
      exp_alerts: [{ exp_labels: { ...at, ...labels }, exp_annotations: { summary } }],
    });
    const series = {
      'trapline_alarms_active{severity="major",instance="hill",job="j"}': '2x20',
      'trapline_alarms_active{severity="minor",instance="hill",job="j"}': '0x20',
      'traplineAlarmSeverity{resource="PS1",type="los",instance="hill",job="j"}': '3x20',
      'trapline_storage_up{instance="hill",job="j"}': '1 1 stale',
      'up{instance="hill",job="j"}': '1 1 0x18',
      'up{instance="not-ours",job="j"}': '0x20',
    };
    const scene = {
      interval: '1m',
      input_series: Object.entries(series).map(([name, values]) => ({ series: name, values })),
      alert_rule_test: [
        fires('TraplineAlarms', { severity: 'major' }, 'hill has 2 major alarm(s)'),
        fires(
          'TraplineAlarm',
          { severity: 'critical', resource: 'PS1', type: 'los' },
          'hill PS1 los',
        ),
        fires(
          'TraplineGatewayDown',
          { severity: 'critical' },
          'hill cannot be scraped, so its alarms are unknown',
        ),
      ],
    };
    writeFileSync(join(dir, 'scene.yaml'), JSON.stringify({ rule_files: [rules], tests: [scene] }));
    expect(await run('promtool', ['check', 'rules', rules])).toMatchObject({
      status: 0,
      stderr: '',
    });
    expect(await run('promtool', ['test', 'rules', join(dir, 'scene.yaml')])).toMatchObject({
      status: 0,
      stderr: '',
    });
  });
});
