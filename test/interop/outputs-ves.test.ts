import { readFileSync } from 'node:fs';
import AjvModule from 'ajv-draft-04';
import addFormats from 'ajv-formats';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { HOSTILE, httpReceiver, ROLES, siteWith } from '../outputs/fixtures.ts';
import { clear, event, raise } from '../support/delivery.ts';
import { interop } from '../support/interop.ts';
import { until } from '../support/process.ts';
import { dataPath } from '../support/programs.ts';

interface Event {
  commonEventHeader: {
    domain: string;
    eventId: string;
    sequence: number;
    startEpochMicrosec: number;
  };
  faultFields?: { eventSeverity: string };
  stndDefinedFields?: { schemaReference: string; data: Record<string, unknown> };
}

/** A listener that checks each request as ONAP's collector does. */
async function collector() {
  const read = (path: string) => parse(readFileSync(dataPath('schemas', path), 'utf8'));
  const ajv = new AjvModule.default({ strict: false, logger: false });
  addFormats.default(ajv);
  ajv.addSchema(
    JSON.parse(readFileSync(dataPath('schemas/ves/CommonEventFormat_30.2.1_ONAP.json'), 'utf8')),
    'ves',
  );
  // "nullable" without a type is OpenAPI's, and means nothing to JSON Schema.
  const fault = JSON.parse(
    JSON.stringify(read('3gpp-fault-rel16/faultMnS.yaml')).replaceAll(
      '"nullable":true',
      '"title":""',
    ),
  );
  ajv.addSchema({ components: fault.components }, read('ves/schema-map.json')[0].publicURL);
  const receiver = await httpReceiver();
  const events = (): Event[] =>
    receiver.taken.flatMap(({ url, headers, body }) => {
      const json = JSON.parse(body);
      expect(ajv.validate('ves', json), ajv.errorsText()).toBe(true);
      expect([url, Object.keys(json), headers['x-minorversion']]).toEqual(
        json.event
          ? ['/eventListener/v7', ['event'], '2']
          : ['/eventListener/v7/eventBatch', ['eventList'], '2'],
      );
      const all: Event[] = json.eventList ?? [json.event];
      expect(new Set(all.map((each) => each.commonEventHeader.domain)).size).toBe(1);
      for (const { stndDefinedFields: own } of all) {
        if (own) expect(ajv.validate(own.schemaReference, own.data), ajv.errorsText()).toBe(true);
      }
      return all;
    });
  return {
    receiver,
    events,
    of: (domain: string) => events().filter((each) => each.commonEventHeader.domain === domain),
  };
}

interop('VES', { data: true }, () => {
  test.each(ROLES)(
    'from a %s: a fault keeps its id until it clears, and the backlog precedes the heartbeat',
    async (role) => {
      const { receiver, events, of } = await collector();
      receiver.answer = () => 503;
      const site = await siteWith(role, [
        { name: 'smo', type: 'ves', url: receiver.url, heartbeat: '100ms' },
      ]);
      await site.observe(
        raise('a', { text: HOSTILE }),
        event('Door open'),
        raise('a', { severity: 'indeterminate' }),
      );
      await until(() => site.status().error);
      await site.restart();
      // All in one millisecond, so that no time can tell the two occurrences apart.
      await site.observe(clear('a'), raise('a'), clear('a'), raise('a'));
      receiver.answer = () => 202;
      await until(() => receiver.taken.some(({ body }) => body.includes('heartbeatFields')));
      expect(
        events()
          .map(({ commonEventHeader }) => commonEventHeader.domain)
          .slice(0, 8),
      ).toEqual([
        ...['fault', 'notification', 'fault', 'fault', 'fault', 'fault', 'fault', 'heartbeat'],
      ]);
      const headers = of('fault').map(({ commonEventHeader }) => commonEventHeader);
      const ids = [...new Set(headers.map(({ eventId }) => eventId))];
      expect(
        of('fault').map(
          ({ faultFields }, at) =>
            `${ids.indexOf(headers[at]!.eventId)} ${headers[at]!.sequence} ${faultFields!.eventSeverity}`,
        ),
      ).toEqual([
        ...['0 1 MAJOR', '0 2 WARNING', '0 3 NORMAL', '1 1 MAJOR', '1 2 NORMAL', '2 1 MAJOR'],
      ]);
      expect(headers[2]!.startEpochMicrosec).toBe(headers[0]!.startEpochMicrosec);
    },
  );

  test("3GPP notifications pass 3GPP's schema", async () => {
    const { receiver, of } = await collector();
    const site = await siteWith('gateway', [
      { name: 'smo', type: 'ves', url: receiver.url, format: '3gpp' },
    ]);
    await site.observe(
      raise('a', { eventType: 'other' }),
      raise('door', { eventType: 'physicalViolation' }),
    );
    await site.observe(raise('a', { severity: 'critical', eventType: 'other' }));
    await site.acknowledge('a');
    await site.observe(clear('a'));
    await site.settled();
    const fields = of('stndDefined').map(({ stndDefinedFields }) => stndDefinedFields!);
    expect(fields.map(({ schemaReference }) => schemaReference.split('/').at(-1))).toEqual([
      ...[
        'NotifyNewAlarm',
        'NotifyNewSecAlarm',
        'NotifyChangedAlarm',
        'NotifyAckStateChanged',
        'NotifyClearedAlarm',
      ],
    ]);
    expect(fields.map(({ data }) => data.notificationId)).toEqual([1, 2, 3, 4, 5]);
    expect(fields[3]!.data).toMatchObject({ ackUserId: 'ada', alarmId: fields[0]!.data.alarmId });
  });
});
