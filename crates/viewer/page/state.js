// What the viewer has chosen: the time, the camera, the level, the layers and the selection. All panes share it.

import { makeColourings, readTheme } from "./colours.js";
import { indexAt } from "./tracks.js";
import { Renderer } from "./view3d/renderer.js";
/** @import { Figure } from "./view3d/figure.js" */
/** @import { PageData, Run } from "./run.js" */

/** @typedef {{x: number, y: number, scale: number}} View A centre, and pixels to a metre. */

export const PLAYBACK_RATES = [0.1, 0.25, 0.5, 1, 2, 4, 8, 16, 32];

/** Selecting somebody zooms in to at least this many pixels a metre, where bodies have a shape. */
const CLOSE_SCALE = 24;
const CLOSE_SCALE_3D = 90;

export const CAMERAS = ["plan", "3D", "eyes"];

/** Seconds for which a jump in time is shown before play goes on behind it. */
const JUMP_PAUSE = 1;

export class State {
  rate = 1;
  isPlaying = !matchMedia("(prefers-reduced-motion: reduce)").matches;
  theme = readTheme();
  /** @type {View | undefined} Without one, each pane shows everything. */
  view;
  /** @type {{id: string, run: Run} | undefined} */
  selected;
  isFollowing = false;
  camera = CAMERAS[0];
  /** The direction in which the 3D camera looks, in radians. */
  orbit = { azimuth: 1.35, dip: 0.6 };
  /** @type {Renderer | undefined} Made when it is first needed. */
  renderer;
  lacksWebGl = false;
  #figure;
  /** Asks for the page to be drawn again. */
  changed = () => {};

  /** @param {PageData} data @param {Run[]} runs @param {Figure} figure */
  constructor(data, runs, figure) {
    this.#figure = figure;
    this.data = data;
    this.runs = runs;
    this.start = Math.min(...runs.map(({ tracks }) => tracks.frames[0].time));
    this.end = Math.max(...runs.map(({ tracks }) => tracks.frames[tracks.frames.length - 1].time));
    this.time = this.start;
    this.colourings = makeColourings(data, runs);
    this.colouring = this.colourings[this.colourings[0].keys.length > 1 ? 0 : 1];
    const hasGroups = runs.some(({ tracks }) => tracks.group.some(Boolean));
    const hasFog = runs.some(({ scenery, tracks }) => scenery.fogs.length > 0 || tracks.hidden.some(Boolean));
    const hasNames = runs.some(({ scenery }) => scenery.features.some(({ name }) => name));
    this.layers = {
      trails: { isAvailable: true, isOn: true },
      routes: { isAvailable: runs.some(({ scenery }) => scenery.hasRoutes), isOn: false },
      density: { isAvailable: true, isOn: false },
      groups: { isAvailable: hasGroups, isOn: hasGroups },
      fog: { isAvailable: hasFog, isOn: hasFog },
      names: { isAvailable: hasNames, isOn: hasNames },
      sight: { isAvailable: runs[0].scenery.visibility.grids.length > 0, isOn: false },
    };
    /** @type {{feature?: number, eye: number, withCrowd: boolean}} What that layer maps. With no feature, any. */
    this.sight = { eye: 0, withCrowd: true };
    const levels = runs.flatMap((run) => run.levels).sort((a, b) => a.elevation - b.elevation);
    /** The names of the levels, from the lowest. Runs side by side share them by name. */
    this.levels = [...new Set(levels.map(({ name }) => name))];
    this.level = fullestLevel(runs[0]) ?? this.levels[0];
    this.bounds = boundsOf(runs);
    this.useCamera(data.camera);
  }

  /** Falls back to the plan without WebGL 2. @param {string} camera */
  useCamera(camera) {
    if (camera !== "plan" && (!this.renderer || this.renderer.isLost)) {
      this.renderer = Renderer.create(this.#figure);
      this.renderer?.canvas.addEventListener("webglcontextlost", () => {
        this.camera = "plan";
        this.changed();
      });
      this.lacksWebGl = !this.renderer;
    }
    this.camera = this.lacksWebGl || (camera === "eyes" && !this.selected) ? this.#outsideCamera() : camera;
    this.isFollowing ||= this.camera === "eyes";
  }

  #outsideCamera() {
    return this.lacksWebGl || this.camera === "plan" ? "plan" : "3D";
  }

  /** Whether the picture shows a layer. In 3D, that is only the names. @param {{isAvailable: boolean}} layer */
  canShow(layer) {
    return layer.isAvailable && (this.camera === "plan" || layer === this.layers.names);
  }

  /** @param {number} seconds Of the viewer's time. */
  advance(seconds) {
    const { frames } = this.runs[0].tracks;
    const frame = indexAt(frames, this.time);
    if (this.runs.every(({ tracks }) => tracks.isInJump(this.time))) {
      const [from, to] = [frames[frame].time, frames[frame + 1].time];
      this.seek(Math.min(to, this.time + seconds * Math.max(this.rate, (to - from) / JUMP_PAUSE)));
    } else {
      this.seek(this.time + seconds * this.rate);
    }
    this.isPlaying &&= this.time < this.end;
  }

  /** @param {number} time */
  seek(time) {
    this.time = Math.min(this.end, Math.max(this.start, time));
  }

  togglePlay() {
    if (!this.isPlaying && this.time >= this.end) this.time = this.start;
    this.isPlaying = !this.isPlaying;
  }

  /** @param {number} step Frames of the longest run. */
  stepFrames(step) {
    const { frames } = this.runs
      .map(({ tracks }) => tracks)
      .reduce((a, b) => (b.frames.length > a.frames.length ? b : a));
    this.isPlaying = false;
    this.seek(frames[indexAt(frames, this.time) + step]?.time ?? this.time);
  }

  /** @param {number} step */
  stepPace(step) {
    this.rate = PLAYBACK_RATES[PLAYBACK_RATES.indexOf(this.rate) + step] ?? this.rate;
  }

  /** @param {string | undefined} name */
  showLevel(name) {
    if (name === undefined || name === this.level) return;
    this.level = name;
    this.isFollowing = false;
  }

  /** @param {number} step Levels up. */
  stepLevel(step) {
    this.showLevel(this.levels[this.levels.indexOf(this.level) + step]);
  }

  /** Changes to the level of the person who is followed. */
  followLevel() {
    if (!this.selected || !this.isFollowing || this.levels.length < 2) return;
    const { id, run } = this.selected;
    const pose = run.tracks.posesAt(this.time).get(run.tracks.people.get(id) ?? -1);
    this.level = run.levels[pose?.level ?? -1]?.name ?? this.level;
  }

  /** @param {{isAvailable: boolean, isOn: boolean}} layer */
  toggleLayer(layer) {
    if (this.canShow(layer)) layer.isOn = !layer.isOn;
  }

  /** @param {Run} run @param {number} person @param {View} view What the pane shows now. */
  select(run, person, view) {
    this.selected = { id: run.tracks.ids[person], run };
    this.view = { ...view, scale: Math.max(view.scale, this.camera === "plan" ? CLOSE_SCALE : CLOSE_SCALE_3D) };
    this.isFollowing = true;
  }

  deselect() {
    this.selected = undefined;
    this.camera = this.#outsideCamera();
    this.isFollowing = false;
  }

  showEverything() {
    this.view = undefined;
    this.camera = this.#outsideCamera();
    this.isFollowing = false;
  }
}

/** The name of the level on which people spend most time. @param {Run} run @returns {string | undefined} */
function fullestLevel({ levels, tracks }) {
  const counts = levels.map(() => 0);
  if (levels.length) for (const level of tracks.level) counts[level]++;
  return levels[counts.indexOf(Math.max(...counts))]?.name;
}

/** @param {Run[]} runs */
function boundsOf(runs) {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const run of runs) {
    run.forEachPoint((x, y) => {
      west = Math.min(west, x);
      east = Math.max(east, x);
      south = Math.min(south, y);
      north = Math.max(north, y);
    });
  }
  if (west > east) return { x: 0, y: 0, width: 10, height: 10 };
  return { x: (west + east) / 2, y: (south + north) / 2, width: east - west + 1.5, height: north - south + 1.5 };
}
