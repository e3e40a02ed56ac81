// The page's poses against the library's, and glTF files against Khronos's validator. Started by ./run.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import validator from "gltf-validator";

const { RUNS, SHOWCASE } = process.env;

/** Joined as the page joins them, since the folder is no package. */
function importAnimation() {
  const names = [
    "math",
    "state",
    "character",
    "flight",
    "gait",
    "layers",
    "legs",
    "upper_body",
    "wheelchair",
    "animator",
  ];
  const source = names.map((name) => readFileSync(`crates/viewer/page/animation/${name}.js`, "utf8")).join("\n");
  return import(`data:text/javascript,${encodeURIComponent(source.replace(/^import .*$/gm, ""))}`);
}

test("the page's poses are the library's", async () => {
  const { Animator, Flight, UNROTATED, makeRoom, styleOf } = await importAnimation();
  const walks = JSON.parse(readFileSync(`${SHOWCASE}/poses.json`, "utf8"));
  assert.ok(walks.length >= 20);
  for (const { seed, height, isSeated, traits, flight, frames } of walks) {
    const flights = [new Flight(...flight)];
    const animator = new Animator(styleOf(seed, height, isSeated, traits), { ...frames[0].state, squeeze: 0 }, flights);
    frames.forEach(({ dt, state, neighbour, pose: expected }, frame) => {
      animator.update(dt, { ...state, squeeze: makeRoom(0, state.position, state.heading, neighbour) }, flights);
      const numbers = ({ hips, scale, phone, rotations }) =>
        [hips, scale, phone, ...Object.keys(expected.rotations).map((bone) => rotations[bone] ?? UNROTATED)].flat();
      const [ours, theirs] = [animator.pose(), expected].map(numbers);
      const gap = Math.max(...ours.map((value, index) => Math.abs(value - theirs[index])));
      assert.ok(gap < 1e-6, `walk ${seed} is ${gap} off in frame ${frame}`);
    });
  }
});

const files = [
  `${SHOWCASE}/storeys.glb`,
  ...["run", "jump", "open", "still", "sight"].map((name) => `${RUNS}/${name}.glb`),
];
for (const file of files) {
  test(`${file.split("/").pop()} is valid glTF, with skins and an animation`, async () => {
    const { issues, info } = await validator.validateBytes(new Uint8Array(readFileSync(file)));
    assert.deepEqual(issues.messages, []);
    assert.ok(info.hasSkins && info.animationCount === 1);
  });
}
