import { describe, expect, test } from 'vitest';
import { rig } from './driver-fixtures.ts';

describe('writes', () => {
  const inlet = (thresholds: object, sensor = 'Inlet Temp') =>
    ({ kind: 'thresholds', sensor, thresholds }) as const;

  test('are off unless allowed', async () => {
    const { driver } = await rig();
    expect(() => driver.prepareWrite!({ kind: 'identify', seconds: 5 })).toThrow(
      'sources[0].allowWrites',
    );
  });

  test('are checked, read back and can be undone', async () => {
    const { bmc, driver, reading } = await rig({ allowWrites: true, poll: '1h' });
    const prepare = driver.prepareWrite!;
    expect(() => prepare(inlet({ upperNonCritical: 50 }))).toThrow(
      'would lie above upper critical (45)',
    );
    expect(() => prepare(inlet({ lowerNonRecoverable: 1 }))).toThrow('is not settable');
    expect(() => prepare(inlet({ upperNonRecoverable: 300 }))).toThrow('outside its range');
    expect(() => prepare(inlet({ upperCritical: 1 }, 'Intrusion'))).toThrow('has no thresholds');
    expect(() => prepare(inlet({ upperCritical: 1 }, 'Nowhere'))).toThrow('no sensor "Nowhere"');
    const write = prepare(inlet({ upperNonCritical: 48, upperCritical: 50.2 }));
    expect(write.description).toContain('upper critical from 45 to 50 degrees C');
    await write.apply();
    expect(reading('Inlet Temp').thresholds).toMatchObject({
      upperNonCritical: 48,
      upperCritical: 50,
    });
    await write.undo();
    expect(bmc.sensor('Inlet Temp').limits.slice(3)).toEqual([40, 45, 55]);
    bmc.intercept(({ netFn, command }) =>
      netFn === 4 && command === 0x27 ? [0, 0x3b, 5, 2, 0, 40, 45, 55] : undefined,
    );
    await expect(write.apply()).rejects.toThrow('reads back as 40');
  });

  test('switch the identify light', async () => {
    const { bmc, driver } = await rig({ allowWrites: true });
    const write = driver.prepareWrite!({ kind: 'identify', seconds: 'on' });
    await write.apply();
    expect(bmc.identifying).toBe(true);
    await write.undo();
    expect(bmc.identifying).toBe(false);
  });
});
