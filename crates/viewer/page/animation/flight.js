// Stairs and ramps, and where a foot can stand on them.

import { add, atHeight, clamp, cross, flatNorm, lerp, norm, subtract } from "./math.js";
/** @import { Vector } from "./math.js" */

const RISER = 0.17;
const FLIGHT_REACH = 1.5;

/** @type {(share: number) => boolean} */
export const isWithin = (share) => share >= 0 && share <= 1;

/** @type {(treadRate: number) => number} */
export const treadsAStep = (treadRate) => Math.max(1, Math.ceil(Math.abs(treadRate) / 3.6));

export class Flight {
  /** @param {Vector[]} foot @param {Vector[]} head @param {number[]} elevations @param {boolean} hasTreads */
  constructor(foot, head, [from, to], hasTreads) {
    this.foot = foot.map((end) => atHeight(end, from));
    this.head = head.map((end) => atHeight(end, to));
    this.risers = hasTreads ? Math.min(1000, Math.round(Math.abs(to - from) / RISER)) : 0;
  }

  /** @param {number} across @param {number} along */
  point(across, along) {
    return lerp(lerp(this.foot[0], this.foot[1], across), lerp(this.head[0], this.head[1], across), along);
  }

  /** @param {Vector} place @returns {number[]} Across and along. */
  locate(place) {
    let [x, y] = [0.5, 0.5];
    for (let round = 0; round < 3; round++) {
      const across = subtract(this.point(1, y), this.point(0, y));
      const along = subtract(this.point(x, 1), this.point(x, 0));
      const error = subtract(place, this.point(x, y));
      const area = cross(across, along)[2];
      [x, y] = [x + cross(error, along)[2] / area, y + cross(across, error)[2] / area];
    }
    return [x, y];
  }

  /** @param {Flight[]} flights @param {Vector} position */
  static underfoot(flights, position) {
    let [least, nearest] = [FLIGHT_REACH, /** @type {Flight | undefined} */ (undefined)];
    for (const flight of flights) {
      const [across, along] = flight.locate(position);
      const gap = subtract(flight.point(clamp(across, 0, 1), clamp(along, 0, 1)), position);
      const isBeside = isWithin(along) && flatNorm(gap) > 0.05;
      if (Math.abs(gap[2]) < 0.5 && !isBeside && norm(gap) < least) [least, nearest] = [norm(gap), flight];
    }
    return nearest;
  }

  /** @param {Vector} position @param {Vector} velocity */
  treadRate(position, velocity) {
    return (this.locate(add(position, velocity, 0.1))[1] - this.locate(position)[1]) * 10 * this.risers;
  }

  /** @param {Vector} wanted @param {Vector} body @param {Vector} otherFoot @param {number} treadRate */
  foothold(wanted, body, otherFoot, treadRate) {
    const [[across, along], [, bodyAlong], { risers }] = [this.locate(wanted), this.locate(body), this];
    if ((!isWithin(across) && !isWithin(bodyAlong)) || !Number.isFinite(across + along)) return undefined;
    if (risers === 0) return atHeight(wanted, this.point(across, clamp(along, 0, 1))[2]);
    const other = Math.round(this.locate(otherFoot)[1] * risers);
    const atOnce = treadsAStep(treadRate);
    const next = other + atOnce * Math.sign(treadRate);
    const keepsRhythm = Math.abs(treadRate) > 0.7 && Math.abs(along * risers - next) < 0.85;
    const underBody = clamp(bodyAlong, 0, 1) * risers;
    let tread = keepsRhythm ? next : Math.round(along * risers);
    tread = clamp(tread, clamp(other, 0, risers) - atOnce, clamp(other, 0, risers) + atOnce);
    tread = clamp(tread, Math.ceil(underBody - 1.2), Math.floor(underBody + 1.2));
    const middle = clamp(tread / risers, 0, 1);
    const place = this.point(across, middle);
    return (middle === 0 && along < 0) || (middle === 1 && along > 1) ? atHeight(wanted, place[2]) : place;
  }
}
