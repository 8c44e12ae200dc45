/** A position counts from 1 for ever. On the wire it is a trapNum: after 2^32-1 comes 1. */
const CYCLE = 2 ** 32 - 1;

/** Position 0, which stands for none, is trapNum 0. */
export function trapNumOf(position: number): number {
  return position === 0 ? 0 : ((position - 1) % CYCLE) + 1;
}

/** The position with this trapNum that lies closest to `reference`. */
export function positionNear(trapNum: number, reference: number): number {
  if (trapNum === 0) return 0;
  return trapNum + CYCLE * Math.max(0, Math.round((reference - trapNum) / CYCLE));
}
