import { readFileSync } from 'node:fs';
import protobuf from 'protobufjs';
import { messageOf } from '../../src/model/errors.ts';
import type { MqttProfile } from './profile-keys.ts';

/** Two bytes can stand for a whole object, so the limit is below that of text. */
export const LARGEST_PROTOBUF = 512 * 1024;

export function checkProtobufSize(payload: Buffer): void {
  if (payload.length > LARGEST_PROTOBUF) {
    throw new Error(`a protobuf message is larger than ${LARGEST_PROTOBUF} bytes`);
  }
}

/** Gives a parser for a user's own message. Fields keep the names of the `.proto` file. */
export function messageParser(
  profile: MqttProfile,
  { file, message }: { file: string; message: string },
): (payload: Buffer) => unknown {
  const root = new protobuf.Root();
  let type: protobuf.Type;
  try {
    root.loadSync(file, { keepCase: true }).resolveAll();
  } catch (error) {
    throw profile.error(['protobuf', 'file'], `cannot load ${file}: ${messageOf(error)}`);
  }
  try {
    type = root.lookupType(message);
  } catch {
    throw profile.error(
      ['protobuf', 'message'],
      `${file} has no such message; check its name and package`,
    );
  }
  for (const read of root.files) {
    if (!read.startsWith('google/protobuf/')) profile.digest.update(readFileSync(read));
  }
  return (payload: Buffer): unknown => {
    checkProtobufSize(payload);
    // proto3 leaves a zero or false off the wire, and it is a value all the same.
    const options = { longs: String, enums: String, bytes: String, defaults: true };
    return type.toObject(type.decode(payload), options);
  };
}
