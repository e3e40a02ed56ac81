// Vectors, rotations, easing and springs. This folder repeats crates/animation/src file by file, where the reasons for
// its numbers are given, and tests/interop/animation.test.js demands the same poses of both.

/** @typedef {number[]} Vector x, y and z. A direction or a place on the plan may leave z out. */
/** @typedef {number[]} Rotation A quaternion: x, y, z and w. */

export const SIDES = [1, -1];
export const UNROTATED = [0, 0, 0, 1];

/** @type {(value: number, least: number, most: number) => number} */
export const clamp = (value, least, most) => Math.min(most, Math.max(least, value));

/** @type {(from: number, to: number, share: number) => number} */
export const mix = (from, to, share) => from + (to - from) * share;

/** @param {number} from @param {number} to @param {number} value */
export function smoothstep(from, to, value) {
  const share = clamp((value - from) / (to - from), 0, 1);
  return share * share * (3 - 2 * share);
}

/** @type {(angle: number) => number} */
export const wrap = (angle) => angle - 2 * Math.PI * Math.floor(angle / (2 * Math.PI) + 0.5);

/** `a + b * factor`, for vectors of three. @type {(a: Vector, b: Vector, factor?: number) => Vector} */
export const add = (a, b, factor = 1) => [a[0] + b[0] * factor, a[1] + b[1] * factor, a[2] + b[2] * factor];

/** @type {(a: Vector, b: Vector) => Vector} */
export const subtract = (a, b) => add(a, b, -1);

/** @type {(a: Vector, factor: number) => Vector} */
export const times = (a, factor) => [a[0] * factor, a[1] * factor, a[2] * factor];

/** @type {(a: Vector, b: Vector, share: number) => Vector} */
export const lerp = (a, b, share) => [mix(a[0], b[0], share), mix(a[1], b[1], share), mix(a[2], b[2], share)];

/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Vector) => number} */
export const norm = (a) => Math.sqrt(dot(a, a));

/** @type {(a: Vector, z: number) => Vector} */
export const atHeight = (a, z) => [a[0], a[1], z];

/** The length on the plan. @type {(a: Vector) => number} */
export const flatNorm = (a) => Math.sqrt(a[0] * a[0] + a[1] * a[1]);

/** How far a vector goes in a direction. @type {(a: Vector, angle: number) => number} */
export const aheadOf = (a, angle) => a[0] * Math.cos(angle) + a[1] * Math.sin(angle);

/** How far it goes to the left of it. @type {(a: Vector, angle: number) => number} */
export const besideOf = (a, angle) => a[1] * Math.cos(angle) - a[0] * Math.sin(angle);

/** @type {(angle: number) => Rotation} */
export const roll = (angle) => [Math.sin(angle / 2), 0, 0, Math.cos(angle / 2)];

/** @type {(angle: number) => Rotation} */
export const pitch = (angle) => [0, Math.sin(angle / 2), 0, Math.cos(angle / 2)];

/** @type {(angle: number) => Rotation} */
export const yaw = (angle) => [0, 0, Math.sin(angle / 2), Math.cos(angle / 2)];

/** @type {(q: Rotation) => Rotation} */
export const inverse = (q) => [-q[0], -q[1], -q[2], q[3]];

/** The last is applied first. @param {Rotation} a @param {Rotation} b @param {Rotation} [c] @returns {Rotation} */
export function compose(a, b, c) {
  const both = [
    a[3] * b[0] + a[0] * b[3] + a[1] * b[2] - a[2] * b[1],
    a[3] * b[1] - a[0] * b[2] + a[1] * b[3] + a[2] * b[0],
    a[3] * b[2] + a[0] * b[1] - a[1] * b[0] + a[2] * b[3],
    a[3] * b[3] - a[0] * b[0] - a[1] * b[1] - a[2] * b[2],
  ];
  return c ? compose(both, c) : both;
}

/** @type {(a: Vector, b: Vector) => Vector} */
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

/** @type {(q: Rotation, v: Vector) => Vector} */
export const rotate = (q, v) => add(v, cross(q, add(cross(q, v), v, q[3])), 2);

export class Spring {
  #velocity = 0;

  constructor(value = 0) {
    this.value = value;
  }

  /** @param {number} target @param {number} rate @param {number} dt */
  follow(target, rate, dt) {
    const offset = this.value - target;
    const decay = Math.exp(-rate * dt);
    const drift = (this.#velocity + rate * offset) * dt;
    this.value = target + (offset + drift) * decay;
    this.#velocity = (this.#velocity - rate * drift) * decay;
  }
}
