// One person's motion from frame to frame.

import { Flight } from "./flight.js";
import { FOOT_TWIST, Gait } from "./gait.js";
import { Layers } from "./layers.js";
import { Pelvis, STANDING_HIPS } from "./legs.js";
import { Spring, add, atHeight, clamp, flatNorm, lerp, norm, smoothstep, subtract, times, wrap } from "./math.js";
import { poseUpperBody } from "./upper_body.js";
import { poseSeatedLegs } from "./wheelchair.js";
/** @import { Style } from "./character.js" */
/** @import { Rotations } from "./legs.js" */
/** @import { Vector } from "./math.js" */
/** @import { BodyState } from "./state.js" */

const LONGEST_STEP = 1 / 30;
const LONGEST_FRAME = 10;
const TELEPORT_SPEED = 12;
const SMOOTHING = 0.09;
const RUN_UP = 1.5;

/** The velocity over whatever carries the person. @param {BodyState} state @param {Vector} velocity */
function ownVelocity({ isRiding }, velocity) {
  return isRiding ? [0, 0, 0] : times(atHeight(velocity, 0), Math.min(1, TELEPORT_SPEED / flatNorm(velocity)));
}

export class Animator {
  /** @param {Style} style @param {BodyState} state @param {Flight[]} flights */
  constructor(style, state, flights) {
    const [velocity, end] = [ownVelocity(state, state.velocity), state.position];
    const flight = Flight.underfoot(flights, end);
    /** @param {Vector} place */
    const height = (place) => flight?.point(0.5, clamp(flight.locate(place)[1], 0, 1))[2] ?? 0;
    /** @param {number} ago */
    const placeAt = (ago) => {
      const place = add(end, velocity, -ago);
      return atHeight(place, end[2] + (height(place) - height(end) || 0));
    };
    const steps = Math.ceil((RUN_UP * (1 + 0.1 * style.offset)) / LONGEST_STEP);
    this.style = style;
    this.motion = { position: placeAt(steps * LONGEST_STEP), velocity, yaw: state.heading, turn: 0 };
    this.facing = new Spring(state.heading);
    this.gait = new Gait(this.motion, style);
    this.layers = new Layers();
    this.hipsHeight = STANDING_HIPS;
    for (let left = steps - 1; left >= 0; left--)
      this.#step(LONGEST_STEP, placeAt(left * LONGEST_STEP), state, flights);
  }

  /** @param {number} dt @param {BodyState} state @param {Flight[]} flights */
  update(dt, state, flights) {
    const [from, to] = [this.motion.position, state.position];
    if (dt > LONGEST_FRAME || norm(subtract(to, from)) > 0.5 + TELEPORT_SPEED * Math.max(0, dt)) {
      Object.assign(this, new Animator(this.style, state, flights));
      return;
    }
    if (state.bump) this.layers.recoil();
    const steps = Math.ceil(dt / LONGEST_STEP - 1e-6);
    for (let step = 1; step <= steps; step++) this.#step(dt / steps, lerp(from, to, step / steps), state, flights);
  }

  /** @param {number} dt @param {Vector} position @param {BodyState} state @param {Flight[]} flights */
  #step(dt, position, state, flights) {
    const { style, motion, gait, layers } = this;
    const shift = subtract(position, motion.position);
    motion.position = position;
    if (state.isRiding) gait.carry(shift);
    motion.velocity = lerp(ownVelocity(state, times(shift, 1 / dt)), motion.velocity, Math.exp(-dt / SMOOTHING));

    const heading = motion.yaw + wrap(state.heading - motion.yaw);
    this.facing.follow(heading, 12, dt);
    const [left, right] = [gait.feet[0].yaw, gait.feet[1].yaw];
    motion.yaw = clamp(this.facing.value, Math.max(left, right) - FOOT_TWIST, Math.min(left, right) + FOOT_TWIST);
    if (motion.yaw !== this.facing.value) this.facing = new Spring(motion.yaw);
    motion.turn = heading - motion.yaw;

    gait.step(dt, motion, style, state.isRiding ? undefined : Flight.underfoot(flights, position));
    layers.step(dt, state, motion, gait, style);
    const pelvis = new Pelvis(gait.feet, motion, layers, style);
    this.hipsHeight = pelvis.height(this.hipsHeight, dt, layers);
    for (let side = 0; side < 2; side++) {
      if (gait.feet[side].isPlanted && pelvis.isOverstretched(side, this.hipsHeight)) gait.lift(side, motion, style);
    }
  }

  pose() {
    const { style, layers } = this;
    const pelvis = new Pelvis(this.gait.feet, this.motion, layers, style);
    /** @type {Rotations} */
    const rotations = { Hips: pelvis.rotation };
    let hips = add(pelvis.centre, [0, 0, this.hipsHeight], style.scale);
    if (style.isSeated) {
      Object.assign(pelvis, { stride: 0, twist: 0, tilt: 0, lean: 0 });
      hips = poseSeatedLegs(rotations, this.motion, style.scale);
    } else for (let side = 0; side < 2; side++) pelvis.poseLeg(rotations, side, this.hipsHeight);
    poseUpperBody(rotations, pelvis, layers, style);
    return { hips, scale: style.scale, phone: smoothstep(0.1, 0.35, layers.phone.value), rotations };
  }
}
