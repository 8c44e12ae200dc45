/** What a BMC says about itself and its chassis. */
import { ask, type Bmc, gives, NET_FN } from './bmc.ts';

export interface Device {
  /** Changes when the BMC or its firmware does. */
  fingerprint: string;
  firmware: string;
  manufacturer: number;
  product: number;
  /** It has no SDR repository, but describes its own sensors. */
  deviceSdrsOnly: boolean;
}

/** IANA enterprise numbers. */
const MANUFACTURERS: Readonly<Record<number, string>> = {
  2: 'IBM',
  9: 'Cisco',
  11: 'HP',
  42: 'Sun',
  111: 'Oracle',
  343: 'Intel',
  674: 'Dell',
  2011: 'Huawei',
  5771: 'Cisco',
  7244: 'Quanta',
  10368: 'Fujitsu',
  10876: 'Supermicro',
  19046: 'Lenovo',
  20301: 'IBM',
  37945: 'Inspur',
  47196: 'HPE',
  47488: 'Supermicro',
};

export function manufacturerName({ manufacturer }: Device): string | undefined {
  return MANUFACTURERS[manufacturer] ?? (manufacturer ? `enterprise ${manufacturer}` : undefined);
}

/** Get Device ID (section 20.1). Undefined if the BMC refuses, as some do while they start. */
export async function readDevice(bmc: Bmc): Promise<Device | undefined> {
  const reply = await ask(bmc, { netFn: NET_FN.app, command: 0x01 });
  if (!gives(reply, 6)) return undefined;
  const data = Buffer.alloc(15);
  reply.data.copy(data);
  // The top bit says that an update is in progress.
  data[2] = data.readUInt8(2) & 0x7f;
  return {
    fingerprint: data.toString('hex'),
    firmware: `${data[2]}.${data.toString('hex', 3, 4)}`,
    manufacturer: data.readUIntLE(6, 3) & 0xfffff,
    product: data.readUInt16LE(9),
    deviceSdrsOnly: (data.readUInt8(1) & 0x80) !== 0 && (data.readUInt8(5) & 0x02) === 0,
  };
}

/** Get System GUID (section 22.14), in hex. */
export async function readGuid(bmc: Bmc): Promise<string | undefined> {
  const reply = await ask(bmc, { netFn: NET_FN.app, command: 0x37 });
  const guid = gives(reply, 16) ? reply.data.toString('hex', 0, 16) : '';
  return /^(0*|f*)$/.test(guid) ? undefined : guid;
}

/** Bits of the first byte of Get Chassis Status, and above them of the third. */
export const CHASSIS_FLAG = {
  overload: 0x02,
  interlock: 0x04,
  powerFault: 0x08,
  controlFault: 0x10,
  intrusion: 0x100,
  driveFault: 0x400,
  coolingFault: 0x800,
} as const;

export interface ChassisStatus {
  powerOn: boolean;
  /** Of CHASSIS_FLAG. */
  flags: number;
  /** Absent if the BMC does not tell. */
  identify: 'off' | 'timed' | 'on' | undefined;
}

/** Get Chassis Status (section 28.2). */
export async function readChassis(bmc: Bmc): Promise<ChassisStatus | undefined> {
  const reply = await ask(bmc, { netFn: NET_FN.chassis, command: 0x01 });
  if (!gives(reply, 1)) return undefined;
  const misc = reply.data[2] ?? 0;
  return {
    powerOn: (reply.data.readUInt8(0) & 1) === 1,
    flags: (reply.data.readUInt8(0) & 0x1e) | ((misc & 0x0d) << 8),
    identify: misc & 0x40 ? (['off', 'timed', 'on'] as const)[(misc >> 4) & 3] : undefined,
  };
}
