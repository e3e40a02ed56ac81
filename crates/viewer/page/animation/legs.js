// The hips and the legs, by inverse kinematics from the feet.

import { OUT_OF_REACH } from "./gait.js";
import { SIDES, add, aheadOf, clamp, compose, flatNorm, inverse, mix, norm } from "./math.js";
import { pitch, roll, rotate, smoothstep, subtract, times, yaw } from "./math.js";
/** @import { Style } from "./character.js" */
/** @import { Foot } from "./gait.js" */
/** @import { Layers } from "./layers.js" */
/** @import { Rotation, Vector } from "./math.js" */
/** @import { Motion } from "./state.js" */

/** @typedef {Record<string, Rotation>} Rotations By the bone's name. One that is missing is not rotated. */
/** @typedef {ReturnType<typeof soleOf>} Sole */

export const SIDE_NAMES = ["Left", "Right"];
export const STANDING_HIPS = 0.93;
const HIP_SOCKETS = SIDES.map((sign) => [0, 0.085 * sign, -0.03]);
const LEG = 0.83;
const LONGEST_LEG = 0.998 * LEG;
const SHORTEST_LEG = 0.28;
const RISING = 22;
const ANKLE = [-0.065, 0, 0.07];
const HEEL = [-0.125, 0, 0];
const BALL = [0.065, 0, 0.02];
const ABDUCTION = 0.7;
const ADDUCTION = 0.55;
const TOE_OUT = 0.08;
const PLANTARFLEXION = 0.85;
const DORSIFLEXION = 0.4;
const STEEPEST_FOOT = 1.15;

/** @param {Foot} foot @param {Motion} motion @param {number} scale */
function soleOf(foot, motion, scale) {
  const { swing, clearance } = foot;
  const excess = Math.max(1, foot.strain(motion, scale) / OUT_OF_REACH);
  const offset = times(subtract(foot.place, motion.position), 1 / scale / excess);
  const ahead = aheadOf(offset, foot.yaw);
  const arc = swing * (1 - swing) * (6.4 - 4.2 * swing) * smoothstep(-0.1, 0.3, swing);
  const pushOff = 1.15 * smoothstep(0.08, 0.6, -ahead);
  const heelStrike = 0.3 * smoothstep(0.16, 0.4, ahead) * smoothstep(0.08, 0.02, Math.abs(offset[2]));
  const reachDown = 0.45 * smoothstep(0.04, 0.25, -offset[2]) * smoothstep(0.5, 0.2, ahead);
  const hang = ((4 * clearance) / scale) * arc * (1 - swing);
  return {
    middle: add(add(motion.position, offset, scale), [0, 0, clearance * arc]),
    yaw: foot.yaw + foot.sign * TOE_OUT,
    pitch: Math.min(STEEPEST_FOOT, Math.max(pushOff, reachDown) + hang - heelStrike),
    ahead,
    arc,
  };
}

/** @param {Sole} sole @param {number} scale */
function ankleOf(sole, scale) {
  const pivot = sole.pitch > 0 ? BALL : HEEL;
  return add(sole.middle, rotate(yaw(sole.yaw), add(pivot, rotate(pitch(sole.pitch), subtract(ANKLE, pivot)))), scale);
}

export class Pelvis {
  /** @param {Foot[]} feet @param {Motion} motion @param {Layers} layers @param {Style} style */
  constructor(feet, motion, layers, style) {
    const moving = layers.moving.value;
    this.scale = style.scale;
    this.soles = feet.map((foot) => soleOf(foot, motion, style.scale));
    this.stride = clamp(this.soles[0].ahead - this.soles[1].ahead, -0.8, 0.8) * moving;
    const restingLeg = 2 * smoothstep(-0.35, 0.35, Math.sin(0.45 * style.fidget * layers.time + style.offset)) - 1;
    const resting = restingLeg * layers.settled.value * (1 - moving);
    const support = layers.support.value * style.sway;
    this.twist = 0.2 * layers.squeeze.value - 0.12 * this.stride;
    this.tilt = 0.04 * (support + resting);
    this.lean = 0.14 * this.stride * this.stride;
    this.yaw = motion.yaw + this.twist;
    const shift = [-0.04 * layers.bump.value, 0.018 * support + 0.035 * resting, 0];
    this.centre = add(motion.position, rotate(yaw(motion.yaw), shift), style.scale);
    this.rotation = compose(yaw(this.yaw), roll(this.tilt), pitch(this.lean));
  }

  /** From a hip that is on the floor. @param {number} side @param {Sole} sole */
  #toAnkle(side, sole) {
    const ankle = times(subtract(ankleOf(sole, this.scale), this.centre), 1 / this.scale);
    return subtract(ankle, rotate(this.rotation, HIP_SOCKETS[side]));
  }

  /** @param {number} before @param {number} dt @param {Layers} layers */
  height(before, dt, { moving, run, stair, bump }) {
    const reach = LONGEST_LEG - Math.max(0.015 * run.value, 0.006 * stair.value * moving.value);
    let height = STANDING_HIPS - (0.05 * run.value - 0.05 * stair.value * moving.value + 0.02 * bump.value);
    this.soles.forEach((sole, side) => {
      const leg = this.#toAnkle(side, sole);
      const allowed = leg[2] + Math.sqrt(Math.max(0.01, reach ** 2 - flatNorm(leg) ** 2));
      height = smoothMin(height, allowed, mix(0.002, 0.035, moving.value));
    });
    return Math.min(height, mix(height, before, Math.exp(-RISING * dt)));
  }

  /** @param {number} side @param {number} height */
  isOverstretched(side, height) {
    const leg = this.#hipToAnkle(side, this.soles[side], height);
    return withinReach(leg, side, 0.88).some((value, axis) => value !== leg[axis]);
  }

  /** @param {Sole} sole */
  #facing(sole) {
    return yaw(mix(this.yaw, sole.yaw, 0.72));
  }

  /** @param {number} side @param {Sole} sole @param {number} height */
  #hipToAnkle(side, sole, height) {
    return rotate(inverse(this.#facing(sole)), subtract(this.#toAnkle(side, sole), [0, 0, height]));
  }

  /** @param {Rotations} rotations @param {number} side @param {number} height */
  poseLeg(rotations, side, height) {
    const sole = { ...this.soles[side] };
    const solve = () => {
      const leg = withinReach(this.#hipToAnkle(side, sole, height), side, 1);
      const bend = Math.acos(Math.min(LONGEST_LEG, norm(leg)) / LEG);
      return { out: Math.atan2(leg[1], -leg[2]), back: Math.atan2(-leg[0], flatNorm([leg[1], leg[2]])), bend };
    };
    for (let round = 0; round < 3; round++) {
      const { back, bend } = solve();
      sole.pitch = Math.max(sole.pitch, Math.min(back + bend - DORSIFLEXION, STEEPEST_FOOT + 0.5 * sole.arc));
    }
    const { out, back, bend } = solve();
    const toesDown = clamp(sole.pitch, back + bend - 1.5 * DORSIFLEXION, back + bend + PLANTARFLEXION);
    const [thigh, knee] = [compose(this.#facing(sole), roll(out), pitch(back - bend)), pitch(2 * bend)];
    const name = SIDE_NAMES[side];
    rotations[`${name}UpperLeg`] = compose(inverse(this.rotation), thigh);
    rotations[`${name}LowerLeg`] = knee;
    rotations[`${name}Foot`] = compose(inverse(compose(thigh, knee)), yaw(sole.yaw), pitch(toesDown));
    rotations[`${name}Toes`] = pitch(-clamp(toesDown, 0, STEEPEST_FOOT) * Math.max(0, 1 - sole.arc));
  }
}

/** @param {Vector} leg @param {number} side @param {number} share */
function withinReach(leg, side, share) {
  const down = Math.max(-leg[2], SHORTEST_LEG / share);
  return [
    leg[0],
    SIDES[side] * clamp(SIDES[side] * leg[1], -share * ADDUCTION * down, share * ABDUCTION * down),
    -down,
  ];
}

/** @param {number} a @param {number} b @param {number} width */
function smoothMin(a, b, width) {
  return Math.min(a, b) - Math.max(0, width - Math.abs(a - b)) ** 2 / (4 * width);
}
