// One run's canvas: its camera and the order of its layers.

import { contextOf, element, setText } from "./dom.js";
import { drawFeatures, drawNames } from "./features.js";
import { drawDensity, drawFog, drawGround, roundLength } from "./ground.js";
import { drawGroups, drawRoutes, drawSelection, drawTrails } from "./layers.js";
import { levelTest } from "./levels.js";
import { drawPeople } from "./people.js";
import { drawSmoke } from "./smoke.js";
import { Camera } from "./view3d/camera.js";
import { View3D } from "./view3d/view.js";
import { drawVisibility } from "./visibility.js";
/** @import { Run } from "./run.js" */
/** @import { State, View } from "./state.js" */
/** @import { Pose } from "./tracks.js" */
/** @import { Renderer } from "./view3d/renderer.js" */

/**
 * @typedef {object} Scene All that is needed to draw one run at one instant.
 * @property {CanvasRenderingContext2D} context
 * @property {State} state
 * @property {Run} run
 * @property {View} view
 * @property {number} pixel The size of a pixel in metres.
 * @property {{left: number, bottom: number, width: number, height: number}} window The ground that is in view.
 * @property {Map<number, Pose>} poses Everybody present, by person.
 * @property {number} level The one that is shown.
 * @property {ReturnType<typeof levelTest>} isOnLevel
 * @property {Pose[]} onLevel Those on it or its flights.
 * @property {Pose[]} visible Those of them in or near the window.
 * @property {Pose | undefined} selected
 * @property {ReturnType<Run["perceptionAt"]>} perception Of the selected person.
 */

/** People this far outside the window, in metres, may still have a trail inside it. */
const CULL_MARGIN = 5;

/** A click this many pixels from a body still picks it. */
const PICK_REACH = 12;

export class Pane {
  canvas = element("canvas");
  #label = element("div");
  #state;
  /** @type {View3D | undefined} */
  #view3D;

  /** @param {State} state @param {Run} run */
  constructor(state, run) {
    this.#state = state;
    this.run = run;
    this.canvas.setAttribute("role", "img");
    this.#label.className = "card";
    this.element = element("div", this.canvas, this.#label);
    this.element.className = "pane";
  }

  /** @returns {Scene} */
  scene() {
    const [state, run] = [this.#state, this.run];
    const poses = run.tracks.posesAt(state.time);
    const selected = poses.get(run.tracks.people.get(state.selected?.id ?? "") ?? -1);
    const view = this.#viewOf(selected);
    const [width, height] = [this.canvas.clientWidth / view.scale, this.canvas.clientHeight / view.scale];
    /** @param {Pose} pose */
    const isNear = ({ x, y }) =>
      Math.abs(x - view.x) < width / 2 + CULL_MARGIN && Math.abs(y - view.y) < height / 2 + CULL_MARGIN;
    const level = run.levelNamed(state.level);
    const isOnLevel = levelTest(run, level);
    const onLevel = [...poses.values()].filter(isOnLevel);
    return {
      context: contextOf(this.canvas),
      state,
      run,
      view,
      pixel: 1 / view.scale,
      window: { left: view.x - width / 2, bottom: view.y - height / 2, width, height },
      poses,
      level,
      isOnLevel,
      onLevel,
      visible: onLevel.filter(isNear),
      selected,
      perception: selected && run.perceptionAt(selected.stretch.person, state.time, () => state.changed()),
    };
  }

  /** The scale at which everything fits. */
  fittingScale() {
    const [{ bounds, camera, orbit, level }, { run }] = [this.#state, this];
    const size = [this.canvas.clientWidth, this.canvas.clientHeight].map((side) => Math.max(1, side));
    if (camera === "plan") return 0.94 * Math.min(size[0] / bounds.width, size[1] / bounds.height);
    const floor = run.elevationOf(run.levelNamed(level));
    const lowest = Math.min(floor, ...run.levels.map(({ elevation }) => elevation));
    const corners = Array.from({ length: 8 }, (_, corner) => [
      bounds.width * (corner & 1 ? 0.5 : -0.5),
      bounds.height * (corner & 2 ? 0.5 : -0.5),
      corner & 4 ? 1 : lowest - floor - 1,
    ]);
    return Camera.fittingScale(corners, orbit, size);
  }

  /** @param {Pose | undefined} selected @returns {View} */
  #viewOf(selected) {
    const state = this.#state;
    const view = state.view ?? { x: state.bounds.x, y: state.bounds.y, scale: this.fittingScale() };
    if (!selected || !state.isFollowing) return view;
    const centred = { x: selected.x, y: selected.y, scale: view.scale };
    // Remembered, so that the camera stays put when the person leaves.
    if (state.selected?.run === this.run) state.view = centred;
    return centred;
  }

  /** @param {number} right @param {number} down Pixels from the middle. @returns {number | undefined} A person. */
  personAt(right, down) {
    if (this.#state.camera !== "plan") return this.#view3D?.personAt(right, down, PICK_REACH / 2);
    const { view, visible, pixel } = this.scene();
    let [nearest, gap] = [-1, PICK_REACH * pixel];
    for (const { x, y, radius, stretch } of visible) {
      const away = Math.hypot(view.x + right * pixel - x, view.y - down * pixel - y) - radius;
      if (away < gap) [nearest, gap] = [stretch.person, away];
    }
    return nearest < 0 ? undefined : nearest;
  }

  draw() {
    const scene = this.scene();
    const { camera, renderer, runs } = this.#state;
    const [width, height] = [this.canvas.clientWidth, this.canvas.clientHeight].map((side) =>
      Math.round(side * devicePixelRatio),
    );
    if (width === 0 || height === 0) return scene;
    if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, { width, height });
    if (camera === "plan" || !renderer) this.#drawPlan(scene);
    else this.#draw3D(scene, renderer);

    const here = this.run.levels.length > 1 ? `, ${scene.onLevel.length.toLocaleString("en")} on this level` : "";
    const present = `${scene.poses.size.toLocaleString("en")} present${here}`;
    setText(this.#label, runs.length > 1 ? `${this.run.title} · ${present}` : present);
    this.canvas.setAttribute(
      "aria-label",
      `${this.run.title}: the crowd ${camera === "plan" ? "from above" : "in 3D"}`,
    );
    return scene;
  }

  /** @param {Scene} scene */
  #drawPlan(scene) {
    const [{ context, view }, { layers }, { width, height }] = [scene, this.#state, this.canvas];
    const scale = view.scale * devicePixelRatio;
    context.setTransform(scale, 0, 0, -scale, width / 2 - view.x * scale, height / 2 + view.y * scale);
    context.lineCap = context.lineJoin = "round";

    drawGround(scene);
    if (layers.sight.isOn) drawVisibility(scene);
    drawFeatures(scene);
    drawSmoke(scene);
    if (layers.density.isOn) drawDensity(scene);
    if (layers.groups.isOn) drawGroups(scene);
    if (layers.routes.isOn) drawRoutes(scene, scene.visible);
    if (layers.trails.isOn) drawTrails(scene);
    drawSelection(scene);
    drawPeople(scene);
    if (layers.fog.isOn) drawFog(scene);
    if (layers.names.isOn) {
      drawNames(scene, ([x, y]) => ({ right: (x - view.x) * view.scale, down: (view.y - y) * view.scale, scale }));
    }
    this.#drawScaleBar(scene);
  }

  /** @param {Scene} scene @param {Renderer} renderer */
  #draw3D(scene, renderer) {
    const state = this.#state;
    if (this.#view3D?.renderer !== renderer) this.#view3D = new View3D(renderer, this.run, state.data);
    const camera = this.#view3D.draw(scene);
    if (state.layers.names.isOn && state.camera === "3D") drawNames(scene, (point) => camera.project(point));
  }

  /** @param {Scene} scene */
  #drawScaleBar({ context, state, pixel }) {
    const metres = roundLength(120 * pixel);
    const [right, bottom] = [this.canvas.clientWidth - 16, this.canvas.clientHeight - 16];
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.fillStyle = state.theme.text;
    context.fillRect(right - metres / pixel, bottom, metres / pixel, 2);
    context.font = "12px system-ui, sans-serif";
    context.textAlign = "right";
    context.fillText(`${Number(metres.toPrecision(1))} m`, right, bottom - 6);
  }
}
