// The trunk, the head, the eyes and the arms.

import { SIDE_NAMES } from "./legs.js";
import { SIDES, clamp, compose, inverse, mix, pitch, roll, smoothstep, yaw } from "./math.js";
/** @import { Style } from "./character.js" */
/** @import { Layers } from "./layers.js" */
/** @import { Pelvis, Rotations } from "./legs.js" */
/** @import { Rotation } from "./math.js" */

const [TRUNK_LIMIT, NECK_LIMIT, EYE_LIMIT] = [40, 40, 35].map((degrees) => (degrees * Math.PI) / 180);
const RESTING_ARMS = [
  [0, 0.1, 0.2, 0.25, 0],
  [0.14, 0.1, 1.05, 0.8, 0.1],
  [-0.5, 0.1, 1.5, 0.85, 0.5],
  [0.4, 0.08, 1.4, 1.6, 0],
  [0.1, 0.12, 0.55, 1.15, 0],
];
const PHONE_ARM = [0.22, 0.06, 0.5, 1.85, 1.25];
const STARTLED_ARM = [0.15, 0.3, 0.1, 2.2, -0.9];

/** @param {Rotations} rotations @param {Pelvis} pelvis @param {Layers} layers @param {Style} style */
export function poseUpperBody(rotations, pelvis, layers, style) {
  /** @param {number} rate @param {number} shift */
  const wave = (rate, shift) => Math.sin(rate * layers.time + shift * style.offset);
  const [bump, talk, gaze] = [layers.bump.value, layers.talk.value, layers.head.value];
  const speaking = smoothstep(-0.6, -0.1, wave(0.9, 1));

  let twist = 0.3 * gaze + 0.75 * layers.squeeze.value + 0.1 * pelvis.stride * style.armSwing + 0.2 * bump;
  twist = clamp(twist, gaze - NECK_LIMIT, gaze + NECK_LIMIT);
  twist = clamp(twist, pelvis.twist - TRUNK_LIMIT, pelvis.twist + TRUNK_LIMIT);
  const effort = layers.moving.value * (0.04 + 0.12 * layers.run.value + 0.07 * layers.stair.value);
  const lean = style.slouch + effort + 0.07 * layers.phone.value - 0.24 * bump + 0.008 * wave(1.6, 2);
  const hips = compose(yaw(pelvis.twist), roll(pelvis.tilt), pitch(pelvis.lean));
  const chest = compose(yaw(twist), pitch(lean), roll(-0.4 * pelvis.tilt));
  rotations.Spine = rotations.Chest = halve(compose(inverse(hips), chest));

  const turn = clamp(gaze, twist - NECK_LIMIT, twist + NECK_LIMIT);
  const nod = talk * style.nod * 0.05 * mix(wave(6, 3) * Math.max(0, wave(1.1, 2)), 0.5 * wave(4.3, 3), speaking);
  const dip = nod - 0.75 * layers.gazePitch.value;
  rotations.Neck = rotations.Head = halve(compose(inverse(chest), yaw(turn), pitch(dip)));
  const eyes = clamp(layers.eyes.value - turn, -EYE_LIMIT, EYE_LIMIT);
  rotations.LeftEye = rotations.RightEye = compose(pitch(-dip), yaw(eyes), pitch(-layers.gazePitch.value));

  SIDES.forEach((sign, side) => {
    const beat = style.gesture * (0.6 * wave(5.1 + side, 4) + 0.4 * wave(2.3 - 0.6 * side, 5));
    const opening = style.gesture * wave(1.7 + 0.4 * side, 6);
    const gesture = [0.2 + 0.1 * beat, 0.16, 0.1 - 0.35 * opening, 1.4 + 0.3 * beat, 0.7 + 0.4 * opening];
    const joinsIn = side === 1 ? 1 : smoothstep(-0.3, 0.5, wave(0.7, 7));
    let arm = style.isSeated
      ? pushingArm(wave(6, 1) * layers.moving.value)
      : swingingArm(-sign * pelvis.stride, layers, style);
    arm = blendArms(arm, RESTING_ARMS[style.restingArms], layers.settled.value);
    arm = blendArms(arm, gesture, talk * speaking * joinsIn);
    arm = blendArms(arm, STARTLED_ARM, 0.8 * bump);
    arm = blendArms(arm, PHONE_ARM, side * layers.phone.value * (1 - 0.3 * bump));
    poseArm(rotations, side, arm, 0.15 * bump);
  });
}

/** @param {number} lead @param {Layers} layers @param {Style} style */
function swingingArm(lead, { squeeze, phone, run }, style) {
  const swing = lead * style.armSwing * (1 - 0.5 * Math.abs(squeeze.value)) * (1 - 0.5 * phone.value);
  const walking = [0.42 * swing - 0.05, 0.11, 0.15, 0.22 + 0.3 * smoothstep(-0.5, 0.9, swing), 0];
  return blendArms(walking, [0.6 * swing - 0.2, 0.16, 0.3, 1.5 + 0.2 * swing, 0], run.value);
}

/** @param {number} stroke */
function pushingArm(stroke) {
  return [0.42 * stroke - 0.48, 0.32, 0, 1.15 - 0.35 * stroke - 0.2 * stroke * stroke, 0];
}

/** @param {number[]} under @param {number[]} over @param {number} weight */
function blendArms(under, over, weight) {
  return under.map((angle, index) => mix(angle, over[index], weight));
}

/** @param {Rotations} rotations @param {number} side @param {number[]} arm @param {number} shrug */
function poseArm(rotations, side, [forwards, sideways, inwards, elbow, palm], shrug) {
  const [sign, name] = [SIDES[side], SIDE_NAMES[side]];
  const upper = compose(pitch(-forwards), roll(sign * (sideways - Math.PI / 2)), pitch(inwards));
  rotations[`${name}Shoulder`] = roll(sign * shrug);
  rotations[`${name}UpperArm`] = compose(roll(-sign * shrug), upper);
  rotations[`${name}LowerArm`] = yaw(-sign * elbow);
  rotations[`${name}Hand`] = pitch(-palm);
}

/** @param {Rotation} rotation */
function halve([x, y, z, w]) {
  const size = Math.sqrt(2 + 2 * w);
  return [x / size, y / size, z / size, (w + 1) / size];
}
