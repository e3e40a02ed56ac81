// One run in three dimensions: what is in view, and in how much detail.

import { REFERENCE_HEIGHT } from "../animation/character.js";
import { STANDING_HIPS } from "../animation/legs.js";
import { flatNorm, norm, subtract, yaw } from "../animation/math.js";
import { channels, ramp } from "../colours.js";
import { featuresAt } from "../levels.js";
import { eventsOf } from "../people.js";
import { contains, pathOf } from "../scenery.js";
import { SMOKE_COLOUR, opacityOf, smokeOn, thicknessAround, thicknessOf } from "../smoke.js";
import { blocksOf, carFloorsOf, trianglesOf } from "./building.js";
import { Camera } from "./camera.js";
import { AnimatedCrowd, seedOf } from "./crowd.js";
/** @import { Scene } from "../pane.js" */
/** @import { PageData, Run } from "../run.js" */
/** @import { Pose } from "../tracks.js" */
/** @import { Geometry, Instance, Renderer } from "./renderer.js" */

/** The near and the middle mesh are for figures of at least so many pixels, and for at most so many of them. */
const DETAILS = [
  { pixels: 80, most: 60 },
  { pixels: 14, most: 400 },
];

/** In pixels. In a whole town, people would otherwise vanish. */
const SMALLEST_FIGURE = 5;

/** Of the place that the camera orbits, in metres above the floor. */
const TARGET_HEIGHT = 0.9;

const GLASS_OPACITY = 0.16;

export class View3D {
  /** @type {Camera | undefined} That of the latest picture. */
  #camera;
  /** @type {Pose[]} */
  #shown = [];
  /** @type {Map<unknown, {parts: unknown[], geometry: Geometry}>} */
  #uploaded = new Map();
  #crowd;
  #looks;
  #heights;

  /** @param {Renderer} renderer @param {Run} run @param {PageData} data */
  constructor(renderer, run, data) {
    this.renderer = renderer;
    this.#crowd = new AnimatedCrowd(run, data);
    this.#heights = run.tracks.heights;
    const { outfits } = renderer.figure;
    this.#looks = run.tracks.ids.map((id) => outfits[seedOf(id) % outfits.length]);
  }

  /** @param {Scene} scene */
  draw(scene) {
    const { context, state, run, level, selected } = scene;
    const viewer = state.camera === "eyes" ? selected : undefined;
    const camera = (this.#camera = this.#cameraOf(scene, viewer));
    // From outside, the levels above the chosen one are lifted off.
    /** @param {number} other */
    const isShown = (other) => Boolean(viewer) || run.elevationOf(other) <= run.elevationOf(level);
    this.#shown = [...scene.poses.values()].filter(
      (pose) => (isShown(pose.level) || scene.isOnLevel(pose)) && camera.sees([pose.x, pose.y, pose.z + 0.9], 1.2),
    );
    const { theme } = state;
    const materials = [ramp([theme.floor, theme.muted], 0.06), ramp([theme.floor, theme.wall], 0.17)];
    const levels = [...run.scenery.plans.keys()].filter(isShown);
    const haze = viewer ? thicknessAround(run, viewer, state.time) : 0;
    this.renderer.draw(
      {
        camera,
        background: channels(opacityOf(haze) > 0 ? SMOKE_COLOUR : theme.solid),
        materials: [
          ...materials.map(channels),
          ...state.data.materials.slice(materials.length),
          channels(SMOKE_COLOUR),
        ],
        haze: [...channels(SMOKE_COLOUR).map((value) => value / 255), haze],
        isCutAway: !viewer,
        levels: [...levels.map((shown) => this.#geometryOf(scene, shown)), ...this.#carsOf(scene)],
        veils: levels.flatMap((shown) => this.#veilsOf(scene, shown, opacityOf(haze) > 0)),
        ...this.#people(scene, camera, viewer),
      },
      context.canvas,
    );
    context.resetTransform();
    context.drawImage(this.renderer.canvas, 0, 0);
    return camera;
  }

  /** @param {Scene} scene @param {Pose | undefined} viewer */
  #cameraOf({ context: { canvas }, state, run, view, level, selected, poses }, viewer) {
    const size = [canvas.clientWidth, canvas.clientHeight];
    if (viewer) {
      const { figure } = this.renderer;
      const joints = figure.jointsOf(this.#crowd.animate(viewer, true, poses, state.time).pose());
      return Camera.through(
        figure.eyes.map((eye) => joints[eye]),
        size,
      );
    }
    const floor = selected && state.isFollowing ? selected.z : run.elevationOf(level);
    return Camera.orbiting([view.x, view.y, floor + TARGET_HEIGHT], view.scale, state.orbit, size);
  }

  /** @param {Scene} scene @param {number} level */
  #geometryOf({ run, state }, level) {
    const plan = run.planAt(state.time, level);
    const low = featuresAt(run, level, state.time).filter(({ kind }) => kind === "obstacle");
    return this.#upload(level, [plan, ...low], () => trianglesOf(run, level, plan).concat(blocksOf(run, low)));
  }

  /** Where a lift's car is can be told only from those who ride in it. @param {Scene} scene */
  #carsOf({ run, state }) {
    const riders = this.#shown.filter(({ sample }) => state.data.statuses[run.tracks.status[sample]] === "riding");
    const cars = run.scenery.features.flatMap(({ kind, level, rings }) => {
      const car = kind === "lift" && pathOf(rings);
      const rider = car && riders.find((it) => it.level === level && contains(car, it.x, it.y));
      return rider ? [{ ring: rings[0], z: rider.z }] : [];
    });
    const parts = cars.flatMap(({ ring, z }) => [ring, z]);
    return cars.length ? [this.#upload("cars", parts, () => carFloorsOf(cars))] : [];
  }

  /** Glass, and smoke unless haze stands for it. @param {Scene} scene @param {number} level @param {boolean} isHazy */
  #veilsOf({ run, state: { time } }, level, isHazy) {
    const panes = featuresAt(run, level, time).filter(({ kind }) => kind === "glass");
    const veils = (isHazy ? [] : smokeOn(run, level, time)).map((smoke) => ({
      geometry: this.#upload(smoke, [], () => blocksOf(run, [smoke])),
      opacity: opacityOf(thicknessOf(smoke, time)),
    }));
    if (!panes.length) return veils;
    return [
      { geometry: this.#upload(`glass ${level}`, panes, () => blocksOf(run, panes)), opacity: GLASS_OPACITY },
      ...veils,
    ];
  }

  /** Builds again only if the parts have changed. @param {unknown} key @param {unknown[]} parts @param {() => number[]} build */
  #upload(key, parts, build) {
    const kept = this.#uploaded.get(key);
    if (kept?.parts.length === parts.length && parts.every((part, at) => part === kept.parts[at])) return kept.geometry;
    if (kept) this.renderer.release(kept.geometry);
    const geometry = this.renderer.upload(build(), [4, 1]);
    this.#uploaded.set(key, { parts, geometry });
    return geometry;
  }

  /** @param {Scene} scene @param {Camera} camera @param {Pose | undefined} viewer */
  #people(scene, camera, viewer) {
    const { state, run, poses, selected } = scene;
    /** @type {Instance[][]} */
    const figures = [[], [], [], []];
    /** @type {number[]} */
    const marks = [];
    /** @param {number[]} place @param {number} radius @param {string} colour @param {number} opacity */
    const mark = (place, radius, colour, opacity) =>
      marks.push(...place, radius, ...channels(colour).map((value) => value / 255), opacity);
    const nearestFirst = this.#shown
      .map((pose) => ({ pose, away: norm(subtract([pose.x, pose.y, pose.z + 1], camera.position)) }))
      .sort((a, b) => a.away - b.away);
    for (const { pose, away } of nearestFirst) {
      const [place, pixels] = [[pose.x, pose.y, pose.z], (REFERENCE_HEIGHT * camera.focal) / away];
      const detail = DETAILS.findIndex((it, mesh) => pixels >= it.pixels && figures[mesh].length < it.most);
      const shirt = channels(state.colouring.of(run.tracks, pose));
      const colours = this.#looks[pose.stretch.person].map((colour) => (colour.length ? colour : shirt));
      if (detail < 0) {
        const scale = Math.max(run.tracks.heights[pose.stretch.person] / REFERENCE_HEIGHT, SMALLEST_FIGURE / pixels);
        const hips = {
          position: [pose.x, pose.y, pose.z + STANDING_HIPS * scale],
          orientation: yaw(pose.heading),
          scale,
        };
        figures[2].push({ joints: [hips], colours });
      } else {
        const animator = this.#crowd.animate(pose, detail === 0, poses, state.time);
        const joints = this.renderer.figure.jointsOf(animator.pose());
        figures[detail].push({ joints, colours });
        if (!animator.gait.isOnStair) mark(place, 0.42, "#000000", 0.22);
        if (animator.style.isSeated) figures[3].push({ joints: [joints[0]], colours });
        else for (const foot of animator.gait.feet) mark(foot.place, 0.15, "#000000", 0.3 * (1 - 2 * foot.swing) ** 2);
      }
      if (pose === selected && !viewer) mark(place, -0.45, state.theme.accent, 0.8);
      for (const { age, colour } of eventsOf(scene, pose)) mark(place, -0.35 - 0.35 * age, colour, 1 - age);
    }
    this.#crowd.forgetUnseen();
    return { figures, marks };
  }

  /** The nearest person under a pixel. @param {number} right @param {number} down @param {number} reach In pixels. */
  personAt(right, down, reach) {
    let [nearest, largest] = [/** @type {number | undefined} */ (undefined), 0];
    for (const { x, y, z, stretch } of this.#shown) {
      for (let height = 0.2; this.#camera && height < this.#heights[stretch.person]; height += 0.28) {
        const seen = this.#camera.project([x, y, z + height]);
        const isHit = flatNorm([seen.right - right, seen.down - down]) < Math.max(reach, 0.25 * seen.scale);
        const isOwnBody = flatNorm(subtract([x, y, z], this.#camera.position)) < 0.25;
        if (isHit && !isOwnBody && seen.scale > largest) [nearest, largest] = [stretch.person, seen.scale];
      }
    }
    return nearest;
  }
}
