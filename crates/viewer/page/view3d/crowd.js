// Keeps an animator for everybody who is seen from near enough, and brings it to the time that is shown.

import { Animator } from "../animation/animator.js";
import { styleOf } from "../animation/character.js";
import { makeRoom } from "../animation/state.js";
import { flightsNear } from "../levels.js";
import { indexAt } from "../tracks.js";
/** @import { BodyState } from "../animation/state.js" */
/** @import { PageData, Run } from "../run.js" */
/** @import { Pose, Stretch } from "../tracks.js" */

/**
 * After a seek, somebody close by is animated from one to two times this many seconds before, so that what led up to
 * the moment shows. The start is a multiple of it, so that stepping back frame by frame retraces the same strides.
 */
const HISTORY = 2;

/** Somebody's number in 32 bits, which picks their habits and their outfit. @param {string} id */
export function seedOf(id) {
  return Number(BigInt.asUintN(32, BigInt(id)));
}

export class AnimatedCrowd {
  /** @type {Map<Stretch, {animator: Animator, time: number}>} */
  #kept = new Map();
  /** @type {Map<Stretch, {animator: Animator, time: number}>} */
  #seen = new Map();
  /** @type {ReturnType<typeof squeezes> | undefined} */
  #squeezeOf;
  #run;
  #data;

  /** @param {Run} run @param {PageData} data */
  constructor(run, data) {
    this.#run = run;
    this.#data = data;
  }

  /** @param {Pose} pose @param {boolean} isClose @param {Map<number, Pose>} everybody @param {number} time */
  animate(pose, isClose, everybody, time) {
    const { tracks } = this.#run;
    this.#squeezeOf ??= squeezes(everybody.values());
    // Inside a jump, and after their last frame, people hold still.
    const isHeld = pose.sample + 1 === pose.stretch.start + pose.stretch.length || tracks.isInJump(time);
    const now = isHeld ? tracks.frameOf(pose).time : time;
    const kept = this.#seen.get(pose.stretch) ?? this.#kept.get(pose.stretch);
    const animator = this.#advance(kept, pose, now, isClose, this.#squeezeOf(pose));
    this.#seen.set(pose.stretch, { animator, time: now });
    return animator;
  }

  /** Ends a picture. */
  forgetUnseen() {
    [this.#kept, this.#seen, this.#squeezeOf] = [this.#seen, new Map(), undefined];
  }

  /**
   * @param {{animator: Animator, time: number} | undefined} kept @param {Pose} pose @param {number} now
   * @param {boolean} isClose @param {number} squeeze
   */
  #advance(kept, pose, now, isClose, squeeze) {
    const { tracks } = this.#run;
    const flights = flightsNear(this.#run, pose);
    const earliest = tracks.reachBack(pose, (Math.floor(now / HISTORY) - 1) * HISTORY);
    const isUsable = kept && kept.time <= now && kept.time >= tracks.frameOf(pose, earliest).time;
    let time = isUsable ? kept.time : tracks.frameOf(pose, isClose ? earliest : pose.sample).time;
    /** @param {number} when @param {boolean} isFrame */
    const stateAt = (when, isFrame) => {
      const then = tracks.posesAt(when, [pose.stretch]).get(pose.stretch.person) ?? pose;
      return this.#stateOf(then, isFrame, squeeze);
    };
    const { person } = pose.stretch;
    const style = () => styleOf(seedOf(tracks.ids[person]), tracks.heights[person], tracks.inWheelchair[person]);
    const animator = isUsable ? kept.animator : new Animator(style(), stateAt(time, false), flights);
    for (let frame = indexAt(tracks.frames, time) + 1; time < now; frame++) {
      const due = tracks.frames[frame]?.time ?? Infinity;
      const next = due < now + 1e-6 ? due : now;
      animator.update(next - time, stateAt(next, next === due), flights);
      time = next;
    }
    return animator;
  }

  /** As `state_of` in src/gltf/tracks.rs. @param {Pose} pose @param {boolean} isFrame @param {number} squeeze @returns {BodyState} */
  #stateOf(pose, isFrame, squeeze) {
    const [{ tracks }, { sample, heading, gaze }] = [this.#run, pose];
    return {
      position: [pose.x, pose.y, pose.z],
      velocity: [Math.cos(heading) * tracks.speed[sample], Math.sin(heading) * tracks.speed[sample], 0],
      heading,
      gaze,
      gazePitch: tracks.watched[sample] ? 0 : undefined,
      activity: this.#data.activities[tracks.activity[sample]],
      bump: isFrame && (tracks.events[sample] & 1) === 1,
      isRiding: this.#data.statuses[tracks.status[sample]] === "riding",
      squeeze,
    };
  }
}

/** Sorts people into cells of a metre. @param {Iterable<Pose>} everybody @returns {(pose: Pose) => number} */
function squeezes(everybody) {
  /** @param {number} x @param {number} y */
  const cellOf = (x, y) => Math.floor(x) * 65537 + Math.floor(y);
  /** @type {Map<number, Pose[]>} */
  const cells = new Map();
  for (const pose of everybody)
    if (!cells.get(cellOf(pose.x, pose.y))?.push(pose)) cells.set(cellOf(pose.x, pose.y), [pose]);
  return ({ x, y, z, heading }) => {
    let squeeze = 0;
    for (let cell = 0; cell < 9; cell++) {
      for (const other of cells.get(cellOf(x + (cell % 3) - 1, y + Math.floor(cell / 3) - 1)) ?? []) {
        squeeze = makeRoom(squeeze, [x, y, z], heading, [other.x, other.y, other.z]);
      }
    }
    return squeeze;
  };
}
