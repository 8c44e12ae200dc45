import type { Capture } from '../../../drivers/ipmi/capture/format.ts';
import { MASKED_GUID } from '../../../drivers/ipmi/capture/mask.ts';
import { type BmcOptions, SimulatedBmc } from './index.ts';
import { callKey, controllerKey, fruKey, type Machine } from './machine.ts';

const bytesOf = (hex: string): Buffer => Buffer.from(hex, 'hex');

function machineOf({ sdr, fru, answers }: Capture): Machine {
  return {
    guid: MASKED_GUID,
    sdr: sdr.map(bytesOf),
    frus: new Map(fru.map((device) => [fruKey(device, device.id), bytesOf(device.data)])),
    sensors: [],
    answers: new Map(
      answers.map((each) => [
        callKey({ ...each, data: bytesOf(each.request) }),
        [...bytesOf(each.response)],
      ]),
    ),
    satellites: new Set([...fru, ...answers].map(controllerKey)),
  };
}

/** Starts a BMC that answers as the captured one did. Its readings are fixed; its log is live. */
export async function replayCapture(
  capture: Capture,
  options: BmcOptions = {},
): Promise<SimulatedBmc> {
  const quirks = { ...capture.limits, ...options.quirks };
  const bmc = await SimulatedBmc.start({ ...options, quirks, machine: machineOf(capture) });
  if (!capture.sel) return bmc;
  const { sel } = bmc;
  const { records, capacity, time, added, erased, overflow } = capture.sel;
  sel.records = records.map(bytesOf);
  sel.nextId = ((sel.records.at(-1)?.readUInt16LE(0) ?? 0) % 0xfffe) + 1;
  sel.capacity = capacity;
  sel.addedAt = added;
  sel.erasedAt = erased;
  sel.overflowed = overflow;
  if (time !== undefined) sel.time = time;
  return bmc;
}
