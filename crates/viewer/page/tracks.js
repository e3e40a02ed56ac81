// Everybody's stored samples, and where people are between them.

import { CENTIMETRES } from "./unpacker.js";
/** @import { Point, Unpacker } from "./unpacker.js" */

/**
 * @typedef {object} Stretch One person's samples in successive frames.
 * @property {number} person An index into `ids`.
 * @property {number} first The index of its first frame.
 * @property {number} length
 * @property {number} start The index of its first sample.
 */

/**
 * @typedef {object} Pose Somebody at one instant.
 * @property {Stretch} stretch
 * @property {number} sample The latest sample, for the fields that are not blended.
 * @property {number} x
 * @property {number} y
 * @property {number} z
 * @property {number} level
 * @property {number} heading
 * @property {number} gaze
 * @property {number} radius
 */

export const TURN = 2 * Math.PI;

/** The index of the last item that is not after `time`, or -1. @param {{time: number}[]} items @param {number} time */
export function indexAt(items, time) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (items[middle].time <= time + 1e-6) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export class Tracks {
  /** @param {Unpacker} data @param {number} frameRate @param {Point} origin */
  constructor(data, frameRate, origin) {
    this.ids = data.list(() => data.id());
    this.people = new Map(this.ids.map((id, person) => [id, person]));
    this.frames = data.list(() => {
      const packed = data.whole();
      return { time: Math.floor(packed / 2) / frameRate, afterJump: packed % 2 === 1 };
    });
    let count = 0;
    /** @type {Stretch[]} */
    this.stretches = data.list(() => {
      const stretch = { person: data.whole(), first: data.whole(), length: data.whole(), start: count };
      count += stretch.length;
      return stretch;
    });

    /** @template {Float32Array | Uint32Array | Uint8Array} T @param {T} values */
    const field = (values, scale = 1, offset = 0) => {
      for (let index = 0, value = 0; index < count; index++) values[index] = (value += data.signed()) * scale - offset;
      return values;
    };
    this.x = field(new Float32Array(count), 1 / CENTIMETRES, origin[0]);
    this.y = field(new Float32Array(count), 1 / CENTIMETRES, origin[1]);
    this.z = field(new Float32Array(count), 1 / CENTIMETRES);
    this.level = field(new Uint32Array(count));
    this.heading = field(new Float32Array(count), TURN / 256);
    this.glance = field(new Float32Array(count), TURN / 256);
    this.speed = field(new Float32Array(count), 1 / CENTIMETRES);
    this.radius = field(new Float32Array(count), 1 / CENTIMETRES);
    this.crowd = field(new Uint32Array(count));
    /** One more than the group's number, or zero. */
    this.group = field(new Uint32Array(count));
    /** One more than the person who is looked at, or zero. */
    this.watched = field(new Uint32Array(count));
    this.activity = field(new Uint8Array(count));
    this.status = field(new Uint8Array(count));
    this.gazeTarget = field(new Uint8Array(count));
    this.hidden = field(new Uint8Array(count));
    this.events = field(new Uint8Array(count));
    /** By person. */
    this.heights = this.ids.map(() => data.whole() / CENTIMETRES);
    this.inWheelchair = this.ids.map(() => data.whole() === 1);
  }

  /** Whether a time lies inside a jump, where nobody's place is known. @param {number} time */
  isInJump(time) {
    const frame = indexAt(this.frames, time);
    return frame >= 0 && Boolean(this.frames[frame + 1]?.afterJump) && time > this.frames[frame].time + 1e-6;
  }

  /** Everybody present, by person. @param {number} time */
  posesAt(time, stretches = this.stretches) {
    const frame = indexAt(this.frames, time);
    const [now, next] = [this.frames[frame], this.frames[frame + 1]];
    const share = now && next && !next.afterJump ? Math.max(0, (time - now.time) / (next.time - now.time)) : 0;
    /** @type {Map<number, Pose>} */
    const poses = new Map();
    for (const stretch of stretches) {
      const step = frame - stretch.first;
      if (step < 0 || step >= stretch.length) continue;
      poses.set(stretch.person, this.#blend(stretch, stretch.start + step, step + 1 < stretch.length ? share : 0));
    }
    return poses;
  }

  /** @param {Stretch} stretch @param {number} sample @param {number} share @returns {Pose} */
  #blend(stretch, sample, share) {
    const next = share > 0 ? sample + 1 : sample;
    /** @param {Float32Array} values */
    const along = (values) => values[sample] + (values[next] - values[sample]) * share;
    /** @param {Float32Array} angles */
    const round = (angles) =>
      angles[sample] + (((angles[next] - angles[sample] + 1.5 * TURN) % TURN) - TURN / 2) * share;
    const heading = round(this.heading);
    const gaze = heading + round(this.glance);
    const [x, y, z] = [along(this.x), along(this.y), along(this.z)];
    return { stretch, sample, x, y, z, level: this.level[sample], heading, gaze, radius: this.radius[sample] };
  }

  /** @param {number} sample */
  placeOf(sample) {
    return { x: this.x[sample], y: this.y[sample], z: this.z[sample], level: this.level[sample] };
  }

  /** The frame of a pose's sample, or of another in its stretch. @param {Pose} pose */
  frameOf({ stretch, sample: own }, sample = own) {
    return this.frames[stretch.first + sample - stretch.start];
  }

  /** The earliest sample of a pose that is not before `time` or a jump. @param {Pose} pose @param {number} time */
  reachBack(pose, time) {
    let sample = pose.sample;
    while (sample > pose.stretch.start && !this.frameOf(pose, sample).afterJump) {
      if (this.frameOf(pose, sample - 1).time < time) break;
      sample--;
    }
    return sample;
  }
}
