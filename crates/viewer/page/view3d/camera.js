// A camera in perspective, which orbits a place or looks through somebody's eyes.

import { add, compose, cross, dot, lerp, norm, pitch, rotate, subtract, times, yaw } from "../animation/math.js";
/** @import { Vector } from "../animation/math.js" */
/** @import { Joint } from "./figure.js" */

/** Tangents of half the field of view: from top to bottom in orbit, and from side to side through the eyes. */
const ORBIT_LENS = 0.32;
const EYE_LENS = 1.1;

/** People carry their view a little below the point that they look at. In radians. */
const EYE_DIP = 0.15;

export class Camera {
  /**
   * @param {Vector} position @param {Vector} forward @param {number} near In metres.
   * @param {number} focal In pixels. @param {number[]} size The picture's, in pixels.
   */
  constructor(position, forward, near, focal, size) {
    const right = cross(forward, [0, 0, 1]);
    this.position = position;
    this.forward = forward;
    this.right = times(right, 1 / norm(right));
    this.up = cross(this.right, forward);
    this.near = near;
    this.focal = focal;
    this.size = size;
  }

  /**
   * @param {Vector} target @param {number} scale Pixels to a metre there.
   * @param {{azimuth: number, dip: number}} orbit @param {number[]} size
   */
  static orbiting(target, scale, { azimuth, dip }, size) {
    const focal = size[1] / 2 / ORBIT_LENS;
    const forward = rotate(compose(yaw(azimuth), pitch(dip)), [1, 0, 0]);
    return new Camera(add(target, forward, -focal / scale), forward, (0.03 * focal) / scale, focal, size);
  }

  /**
   * The largest scale at which an orbit shows all of these offsets from its target.
   * @param {Vector[]} offsets @param {{azimuth: number, dip: number}} orbit @param {number[]} size
   */
  static fittingScale(offsets, orbit, size) {
    const { forward, right, up, focal } = Camera.orbiting([0, 0, 0], 1, orbit, size);
    const distances = offsets.flatMap((offset) =>
      [right, up].map((axis, side) => (Math.abs(dot(offset, axis)) * 2 * focal) / size[side] - dot(offset, forward)),
    );
    return focal / Math.max(...distances);
  }

  /** @param {Joint[]} eyes @param {number[]} size */
  static through([left, right], size) {
    const forward = rotate(compose(left.orientation, pitch(EYE_DIP)), [1, 0, 0]);
    return new Camera(lerp(left.position, right.position, 0.5), forward, 0.1, size[0] / 2 / EYE_LENS, size);
  }

  /** Pixels right and down from the middle, and pixels to a metre, which is negative behind. @param {Vector} point */
  project(point) {
    const offset = subtract(point, this.position);
    const scale = this.focal / dot(offset, this.forward);
    return { right: dot(offset, this.right) * scale, down: -dot(offset, this.up) * scale, scale };
  }

  /** Whether any of a ball may be in view. @param {Vector} centre @param {number} radius */
  sees(centre, radius) {
    const offset = subtract(centre, this.position);
    const depth = dot(offset, this.forward);
    return [this.right, this.up].every((axis, index) => {
      const slope = this.size[index] / 2 / this.focal;
      return Math.abs(dot(offset, axis)) - slope * depth < radius * Math.sqrt(1 + slope * slope);
    });
  }

  /** From the world to clip space, row by row, with no far plane. */
  matrix() {
    /** @param {Vector} axis */
    const row = (axis, shift = 0) => [...axis, shift - dot(axis, this.position)];
    const [x, y] = [this.right, this.up].map((axis, index) => times(axis, (2 * this.focal) / this.size[index]));
    return [...row(x), ...row(y), ...row(this.forward, -2 * this.near), ...row(this.forward)];
  }
}
