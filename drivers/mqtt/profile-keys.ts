import * as z from 'zod';
import { list, path, text } from '../../src/config/values.ts';
import type { ProfileOf } from '../../src/profiles/profile.ts';
import { template } from '../../src/profiles/schema.ts';

export const mqttKeys = {
  subscribe: list(template(), 64).optional().describe('MQTT filters, if the source gives no topic'),
  protobuf: z
    .strictObject({ file: path(), message: text() })
    .optional()
    .describe('MQTT payloads are this message'),
};

export type MqttProfile = ProfileOf<typeof mqttKeys>;
