// When each foot leaves the ground and where it lands. In between it does not move.

import { isWithin, treadsAStep } from "./flight.js";
import { SIDES, add, aheadOf, atHeight, besideOf, clamp, flatNorm, mix, norm } from "./math.js";
import { dot, rotate, smoothstep, subtract, times, yaw } from "./math.js";
/** @import { Style } from "./character.js" */
/** @import { Flight } from "./flight.js" */
/** @import { Vector } from "./math.js" */
/** @import { Motion } from "./state.js" */

const STEP_FACTOR = 0.615;
const SLOWEST_CADENCE = 1.45;
const FASTEST_CADENCE = 4.5;
const STANCE_TRAVEL = 0.84;
const STRAINED = 0.46;
export const OUT_OF_REACH = 0.6;
export const FOOT_TWIST = 0.65;
const COMMITTED = [0.85, 0.55];

export class Foot {
  swing = 1;
  clearance = 0;

  /** @param {number} sign @param {Vector} place @param {number} facing */
  constructor(sign, place, facing) {
    this.sign = sign;
    this.place = this.target = place;
    this.yaw = this.targetYaw = facing;
    this.fromZ = place[2];
  }

  get isPlanted() {
    return this.swing >= 1;
  }

  /** @param {Motion} motion @param {number} scale */
  strain(motion, scale) {
    const offset = times(subtract(this.place, motion.position), 1 / scale);
    const sideways = (besideOf(offset, motion.yaw) - 0.085 * this.sign) * (1.7 + 3 * Math.abs(offset[2]));
    return Math.max(flatNorm([aheadOf(offset, motion.yaw), sideways]), 1.45 * Math.abs(offset[2]));
  }

  /** @param {number} share */
  advance(share) {
    const [before, after] = [this.swing, Math.min(1, this.swing + share)];
    /** @param {number} from @param {number} to */
    const part = (from, to) => {
      const done = smoothstep(from, to, before);
      return done < 1 ? (smoothstep(from, to, after) - done) / (1 - done) : 1;
    };
    const [forward, up] =
      this.target[2] - this.fromZ > 0.1 ? [part(0.12, 1), part(0, 0.8)] : [part(0, 1), part(0.25, 1)];
    this.place = this.place.map((value, axis) => mix(value, this.target[axis], axis < 2 ? forward : up));
    this.yaw = mix(this.yaw, this.targetYaw, forward);
    this.swing = after;
  }
}

export class Gait {
  cadence = SLOWEST_CADENCE;
  isOnStair = false;
  #duty = 0.6;
  #lead = 0;
  #beat = 1;
  #side;

  /** @param {Motion} motion @param {Style} style */
  constructor(motion, style) {
    this.feet = SIDES.map((sign) => new Foot(sign, stance(motion, style, sign, motion.yaw), motion.yaw));
    this.#side = Number(style.offset > Math.PI);
  }

  /** @param {Vector} shift */
  carry(shift) {
    for (const foot of this.feet) {
      [foot.place, foot.target] = [add(foot.place, shift), add(foot.target, shift)];
      foot.fromZ += shift[2];
    }
  }

  /** @param {number} dt @param {Motion} motion @param {Style} style @param {Flight | undefined} flight */
  step(dt, motion, style, flight) {
    const { feet } = this;
    const treadRate = flight?.treadRate(motion.position, motion.velocity) ?? 0;
    this.#setPace(motion, style, flight, treadRate);
    /** @param {Foot} foot */
    const strain = (foot) => (foot.isPlanted ? foot.strain(motion, style.scale) : 0);
    const mostStrain = Math.max(strain(feet[0]), strain(feet[1]));
    const strained = Math.min(STRAINED, 0.12 + 0.6 * flatNorm(motion.velocity));
    const steps = dt * this.cadence * (1 + 0.7 * smoothstep(strained, strained + 0.14, mostStrain));
    /** @param {number} side */
    const aim = (side) => this.#landing(side, motion, style, flight, treadRate);

    feet.forEach((foot, side) => {
      if (foot.swing < COMMITTED[flight ? 1 : 0]) [foot.target, foot.targetYaw, this.#lead] = aim(side);
      if (!foot.isPlanted) foot.advance(steps / (2 * (1 - this.#duty)));
      if (strain(foot) > OUT_OF_REACH) this.lift(side, motion, style);
    });

    this.#beat += steps;
    if (this.#beat < 1) return;
    const isRestless = feet.map((foot, side) => {
      const [place, facing] = aim(side);
      const isOff = norm(subtract(place, foot.place)) > 0.09 * style.scale || Math.abs(facing - foot.yaw) > 0.3;
      return foot.isPlanted && isOff;
    });
    if (!isRestless[0] && !isRestless[1]) {
      this.#beat = 1;
      return;
    }
    [this.#side, this.#beat] = [1 - this.#side, this.#beat % 1];
    const setsOff = !this.isOnStair && flatNorm(motion.velocity) > 0.03 && feet[this.#side].isPlanted;
    if (isRestless[this.#side] || setsOff) this.lift(this.#side, motion, style);
  }

  /** @param {Motion} motion @param {Style} style @param {Flight | undefined} flight @param {number} treadRate */
  #setPace(motion, style, flight, treadRate) {
    const [speed, ahead] = [flatNorm(motion.velocity), aheadOf(motion.velocity, motion.yaw)];
    const effort = flatNorm([Math.max(ahead, -1.7 * ahead), 4.5 * besideOf(motion.velocity, motion.yaw)]);
    const level = Math.sqrt(effort / (style.scale * Math.sqrt(style.scale))) / (STEP_FACTOR * style.stride);
    this.isOnStair = Boolean(flight?.risers && isWithin(flight.locate(motion.position)[1]));
    const pacing = 1 - clamp(1.5 * this.#lead, -0.3, 0.3);
    const cadence = this.isOnStair
      ? Math.max(Math.abs(treadRate) / treadsAStep(treadRate), 0.8 * level) * pacing
      : level;
    this.cadence = clamp(cadence, SLOWEST_CADENCE + Math.min(1.3, Math.abs(motion.turn)), FASTEST_CADENCE);
    const travel = style.scale * mix(STANCE_TRAVEL, 0.68, running(speed, style));
    this.#duty = clamp((travel * this.cadence) / (2 * Math.max(0.1, speed)), 0.2, 0.62);
  }

  /**
   * @param {number} side @param {Motion} motion @param {Style} style @param {Flight | undefined} flight
   * @param {number} treadRate @returns {[Vector, number, number]}
   */
  #landing(side, motion, style, flight, treadRate) {
    const [sign, other, cycle] = [SIDES[side], this.feet[1 - side], 2 / this.cadence];
    const airborne = (1 - (this.feet[side].swing % 1)) * (1 - this.#duty) * cycle;
    const wanted = motion.yaw + clamp(motion.turn, -FOOT_TWIST, FOOT_TWIST);
    const facing = clamp(wanted, other.yaw - 1.8 * FOOT_TWIST, other.yaw + 1.8 * FOOT_TWIST);
    let place = add(stance(motion, style, sign, facing), motion.velocity, airborne + 0.42 * this.#duty * cycle);
    const crossing = 0.11 * style.scale - sign * besideOf(subtract(place, other.target), motion.yaw);
    place = add(place, rotate(yaw(motion.yaw), [0, sign, 0]), Math.max(0, crossing));
    const body = add(motion.position, motion.velocity, airborne);
    const foothold = flight?.foothold(place, body, other.target, treadRate) ?? place;
    return [
      foothold,
      facing,
      dot(subtract(foothold, place), motion.velocity) / Math.max(0.3, flatNorm(motion.velocity)),
    ];
  }

  /** @param {number} side @param {Motion} motion @param {Style} style */
  lift(side, motion, style) {
    const [foot, speed] = [this.feet[side], flatNorm(motion.velocity)];
    const nosing = this.isOnStair ? 0.03 : 0;
    foot.clearance = style.scale * (0.03 + 0.02 * Math.min(1, speed) + 0.15 * running(speed, style)) + nosing;
    [foot.swing, foot.fromZ] = [0, foot.place[2]];
  }
}

/** @param {number} speed @param {Style} style */
export function running(speed, style) {
  return smoothstep(1.9, 2.5, speed / Math.sqrt(style.scale));
}

/** @param {Motion} motion @param {Style} style @param {number} sign @param {number} facing */
function stance(motion, style, sign, facing) {
  const halfWidth = mix(0.1, 0.068, Math.min(1, flatNorm(motion.velocity)));
  return add(motion.position, atHeight(rotate(yaw(facing), [0.04, sign * halfWidth, 0]), 0), style.scale);
}
