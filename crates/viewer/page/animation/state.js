// What the poses are made from.

import { aheadOf, besideOf, smoothstep, subtract } from "./math.js";
/** @import { Vector } from "./math.js" */

/**
 * @typedef {object} BodyState
 * @property {Vector} position
 * @property {Vector} velocity
 * @property {number} heading
 * @property {number} gaze
 * @property {number | undefined} gazePitch
 * @property {string} activity
 * @property {boolean} bump
 * @property {boolean} isRiding
 * @property {number} squeeze
 */

/** @typedef {{position: Vector, velocity: Vector, yaw: number, turn: number}} Motion */

/** @param {number} squeeze So far. @param {Vector} position @param {number} heading @param {Vector} other */
export function makeRoom(squeeze, position, heading, other) {
  const offset = subtract(other, position);
  const left = besideOf(offset, heading);
  const beside = smoothstep(0.12, 0.25, Math.abs(left)) * smoothstep(0.55, 0.4, Math.abs(left));
  const tightness = beside * smoothstep(0.75, 0.35, Math.abs(aheadOf(offset, heading) - 0.1));
  return Math.abs(offset[2]) < 1 && tightness > Math.abs(squeeze) ? tightness * Math.sign(left) : squeeze;
}
