/** MQTT intake, committed before it is acknowledged, beside mosquitto_sub on the same broker. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Mosquitto } from '../../test/support/mosquitto.ts';
import { Child, run as runProgram, until } from '../../test/support/process.ts';
import { alternate, type Row, type Suite } from '../harness.ts';
