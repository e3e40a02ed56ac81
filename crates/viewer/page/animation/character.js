// What makes one person move unlike the next.

import { clamp } from "./math.js";
import { SEATED_HEIGHT } from "./wheelchair.js";

/** @typedef {ReturnType<typeof styleOf>} Style */

export const REFERENCE_HEIGHT = 1.7;

/** @param {number} seed @param {number} purpose */
function drawHabit(seed, purpose) {
  let bits = Math.imul(seed, 0x9e3779b1) ^ Math.imul(purpose, 0x85ebca6b);
  for (let round = 0; round < 2; round++) bits = Math.imul(bits ^ (bits >>> 15), 0x2c1b3c6d);
  return (bits >>> 8) / 2 ** 24;
}

/** @param {number} seed @param {number} height To the top of the head, also if seated. @param {boolean} isSeated */
export function styleOf(seed, height, isSeated, traits = [0.5, 0.5, 0.5, 0.5, 0.5]) {
  const [open, conscientious, extravert, agreeable, neurotic] = traits.map((value) => value - 0.5);
  /** @param {number} purpose */
  const habit = (purpose) => drawHabit(seed, purpose) - 0.5;
  return {
    scale: clamp(isSeated ? (height * REFERENCE_HEIGHT) / SEATED_HEIGHT : height, 0.8, 2.4) / REFERENCE_HEIGHT,
    stride: 1 + 0.08 * (extravert - neurotic) + 0.08 * habit(1),
    armSwing: 1 + 0.7 * extravert + 0.5 * habit(2),
    sway: 1 - 0.6 * conscientious + 0.4 * habit(3),
    slouch: 0.03 + 0.1 * (neurotic - extravert) + 0.06 * habit(4),
    gesture: 1 + 0.6 * extravert + 0.3 * open + 0.3 * habit(5),
    nod: 1 + agreeable,
    fidget: 1 + 0.8 * neurotic + 0.4 * habit(6),
    isSeated,
    restingArms: isSeated ? 4 : Math.floor(4 * drawHabit(seed, 7)),
    offset: 2 * Math.PI * drawHabit(seed, 8),
  };
}
