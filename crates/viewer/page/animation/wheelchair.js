// The hips and the legs of somebody who sits in a wheelchair.

import { SIDE_NAMES } from "./legs.js";
import { add, pitch, rotate, yaw } from "./math.js";
/** @import { Rotations } from "./legs.js" */
/** @import { Vector } from "./math.js" */

export const SEATED_HEIGHT = 1.3;
const SEATED_HIPS = [-0.18, 0, 0.53];
const [THIGH, SHANK] = [1.64, 0.2];

/**
 * @param {Rotations} rotations @param {{position: Vector, yaw: number}} motion @param {number} scale
 * @returns {Vector} Where the hips are.
 */
export function poseSeatedLegs(rotations, motion, scale) {
  rotations.Hips = yaw(motion.yaw);
  for (const name of SIDE_NAMES) {
    rotations[`${name}UpperLeg`] = pitch(-THIGH);
    rotations[`${name}LowerLeg`] = pitch(THIGH - SHANK);
    rotations[`${name}Foot`] = pitch(SHANK);
  }
  return add(motion.position, rotate(rotations.Hips, SEATED_HIPS), scale);
}
