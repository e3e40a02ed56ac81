// The skeleton, the meshes and the outfits, unpacked from what src/replay/figure.rs wrote.

import { UNROTATED, add, compose, rotate, subtract } from "../animation/math.js";
import { MILLIMETRES } from "../unpacker.js";
/** @import { Animator } from "../animation/animator.js" */
/** @import { Rotation, Vector } from "../animation/math.js" */
/** @import { Unpacker } from "../unpacker.js" */

/** @typedef {{position: Vector, orientation: Rotation, scale: number}} Joint In the world. */

export class Figure {
  /** @param {Unpacker} data */
  constructor(data) {
    const vector = () => [data.signed(), data.signed(), data.signed()].map((value) => value / MILLIMETRES);
    this.bones = data.list(() => ({ name: data.text(), parent: data.whole() - 1, rest: vector() }));
    /** Near, middle, far, and a wheelchair. A vertex is its position, its normal, its two bones and its part. */
    this.meshes = data.list(() => ({
      vertices: data.list(() => [...vector(), ...vector(), data.whole(), data.whole(), data.whole()]).flat(),
      indices: data.list(() => data.whole()),
    }));
    /** For each outfit and part, red, green and blue; or nothing where the colour of the shirt goes. */
    this.outfits = data.list(() => data.list(() => data.list(() => data.whole())));
    this.eyes = ["LeftEye", "RightEye"].map((eye) => this.bones.findIndex(({ name }) => name === eye));
  }

  /** @param {ReturnType<Animator["pose"]>} pose */
  jointsOf({ hips, scale, phone, rotations }) {
    /** @type {Joint[]} */
    const joints = [];
    for (const { name, parent, rest } of this.bones) {
      const [from, rotation] = [joints[parent], rotations[name] ?? UNROTATED];
      const offset = from && rotate(from.orientation, subtract(rest, this.bones[parent].rest));
      joints.push({
        position: from ? add(from.position, offset, scale) : hips,
        orientation: from ? compose(from.orientation, rotation) : rotation,
        scale: name === "Phone" ? scale * phone : scale,
      });
    }
    return joints;
  }
}
