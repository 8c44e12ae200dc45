import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { equipmentPage, PAGE } from '../../scripts/equipment-table.ts';

test('the page of supported equipment is current: "npx tsx scripts/equipment-table.ts" writes it', async () => {
  expect(readFileSync(PAGE, 'utf8')).toBe(await equipmentPage());
});
