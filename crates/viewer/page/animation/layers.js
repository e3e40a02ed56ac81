// The weights of the motions that are blended, and the turn of the head and the eyes.

import { running } from "./gait.js";
import { Spring, clamp, flatNorm, mix, smoothstep, wrap } from "./math.js";
/** @import { Style } from "./character.js" */
/** @import { Gait } from "./gait.js" */
/** @import { BodyState, Motion } from "./state.js" */

const WIDEST_GAZE = 2;
const EYE_LEAD = 0.8;
const PHONE_PITCH = -0.75;
const RECOIL = 0.35;

export class Layers {
  time = 0;
  moving = new Spring();
  run = new Spring();
  stair = new Spring();
  phone = new Spring();
  talk = new Spring();
  bump = new Spring();
  squeeze = new Spring();
  settled = new Spring();
  support = new Spring();
  eyes = new Spring();
  head = new Spring();
  gazePitch = new Spring();
  #recoilLeft = 0;

  recoil() {
    this.#recoilLeft = RECOIL;
  }

  /** @param {number} dt @param {BodyState} state @param {Motion} motion @param {Gait} gait @param {Style} style */
  step(dt, state, motion, gait, style) {
    const speed = flatNorm(motion.velocity);
    const [moving, phone] = [smoothstep(0.03, 0.4, speed), Number(state.activity === "phone")];
    this.moving.follow(moving, 10, dt);
    this.run.follow(running(speed, style), 8, dt);
    this.stair.follow(Number(gait.isOnStair), 6, dt);
    this.phone.follow(phone, 6, dt);
    this.talk.follow(Number(state.activity === "talk"), 5, dt);
    this.bump.follow(Number(this.#recoilLeft > 0), this.#recoilLeft > 0 ? 14 : 5, dt);
    this.squeeze.follow(clamp(state.squeeze, -1, 1) * moving, 9, dt);
    this.settled.follow(1 - smoothstep(0.2, 0.7, speed), mix(1.5, 5, moving), dt);
    this.support.follow(Number(gait.feet[0].isPlanted) - Number(gait.feet[1].isPlanted), 16, dt);

    const gaze = clamp(wrap(state.gaze - motion.yaw), -WIDEST_GAZE, WIDEST_GAZE);
    this.eyes.follow(clamp(gaze, this.head.value - EYE_LEAD, this.head.value + EYE_LEAD), 25, dt);
    this.head.follow(gaze, 11, dt);
    this.gazePitch.follow(clamp(state.gazePitch ?? PHONE_PITCH * phone * (1 - this.bump.value), -1, 0.7), 9, dt);
    this.time += dt;
    this.#recoilLeft -= dt;
  }
}
