// Draws what lies under and over the people: the floor, density and fog. All drawing is in metres.

import { channels, ramp } from "./colours.js";
import { canvasOf, element } from "./dom.js";
import { indexAt } from "./tracks.js";
/** @import { Scene } from "./pane.js" */
/** @import { Fog } from "./scenery.js" */

export const DENSITY_STOPS = ["#ffe9a8", "#fdb94e", "#f0642b", "#c81e45", "#6a0f5b"];
export const TOP_DENSITY = 5;

/** The standard deviation, in metres, of the Gaussian over which each person is spread. */
const DENSITY_SPREAD = 0.6;
const DENSITY_COLOURS = Array.from({ length: 64 }, (_, step) => channels(ramp(DENSITY_STOPS, step / 63)));
const densityCanvas = element("canvas");

/** @type {WeakMap<object, {fog: Fog, colour: string, canvas: HTMLCanvasElement}>} The latest of each run. */
const fogPictures = new WeakMap();

/** The largest of 1, 2 or 5 times a power of ten that is at most `length`. @param {number} length */
export function roundLength(length) {
  const power = 10 ** Math.floor(Math.log10(length));
  return ([5, 2].find((factor) => factor * power <= length) ?? 1) * power;
}

/** @param {Scene} scene */
export function drawGround(scene) {
  const {
    context,
    state,
    run,
    pixel,
    window: { left, bottom, width, height },
  } = scene;
  const { walkable, exits, starts } = run.planAt(state.time, scene.level);
  context.fillStyle = walkable.length ? state.theme.solid : state.theme.floor;
  context.fillRect(left, bottom, width, height);
  // Walls go under the floors, so that no line shows where two floors join.
  context.strokeStyle = state.theme.wall;
  context.lineWidth = Math.min(3 * pixel, Math.max(0.2, pixel));
  for (const floor of walkable) context.stroke(floor);
  context.fillStyle = state.theme.floor;
  for (const floor of walkable) context.fill(floor, "evenodd");
  if (!walkable.length) drawGrid(scene);
  for (const area of starts) drawTinted(scene, area, state.data.palette[0]);
  for (const area of exits) drawTinted(scene, area, state.data.palette[2]);
}

/** @param {Scene} scene @param {Path2D} area @param {string} colour */
export function drawTinted({ context, pixel }, area, colour) {
  context.fillStyle = `${colour}1f`;
  context.fill(area, "evenodd");
  context.strokeStyle = `${colour}99`;
  context.lineWidth = pixel;
  context.stroke(area);
}

/** Open ground needs something to move against. @param {Scene} scene */
function drawGrid({ context, state, pixel, window: { left, bottom, width, height } }) {
  const step = roundLength(Math.max(1, 90 * pixel));
  context.fillStyle = state.theme.grid;
  for (let x = Math.ceil(left / step) * step; x < left + width; x += step) context.fillRect(x, bottom, pixel, height);
  for (let y = Math.ceil(bottom / step) * step; y < bottom + height; y += step) context.fillRect(left, y, width, pixel);
}

/** @param {Scene} scene */
export function drawDensity({ context, onLevel, pixel, window }) {
  const cell = Math.max(DENSITY_SPREAD / 3, 4 * pixel);
  const spread = Math.max(DENSITY_SPREAD, cell) / cell;
  const [left, bottom] = [window.left, window.bottom].map((edge) => Math.floor(edge / cell) * cell);
  const [columns, rows] = [window.width, window.height].map((side) => Math.ceil(side / cell) + 1);
  const density = new Float32Array(columns * rows);
  const peak = 1 / (2 * Math.PI * (spread * cell) ** 2);
  const reach = 3 * spread;
  for (const pose of onLevel) {
    const [x, y] = [(pose.x - left) / cell - 0.5, (pose.y - bottom) / cell - 0.5];
    for (let row = Math.max(0, Math.ceil(y - reach)); row < Math.min(rows, y + reach); row++) {
      for (let column = Math.max(0, Math.ceil(x - reach)); column < Math.min(columns, x + reach); column++) {
        density[row * columns + column] += peak * Math.exp(-((column - x) ** 2 + (row - y) ** 2) / (2 * spread ** 2));
      }
    }
  }
  const image = new ImageData(columns, rows);
  density.forEach((value, index) => {
    image.data.set(DENSITY_COLOURS[Math.round(Math.min(1, value / TOP_DENSITY) * 63)], 4 * index);
    image.data[4 * index + 3] = 190 * Math.min(1, value / 1.5);
  });
  context.drawImage(canvasOf(image, densityCanvas), left, bottom, columns * cell, rows * cell);
}

/** @param {Scene} scene */
export function drawFog({ context, state, run, window }) {
  const fog = run.scenery.fogs[indexAt(run.scenery.fogs, state.time)];
  if (!fog || fog.corners.length < 2) return;
  const colour = state.theme.fog;
  let picture = fogPictures.get(run);
  if (picture?.fog !== fog || picture.colour !== colour) {
    picture = { fog, colour, canvas: canvasOf(fogImage(fog, colour), picture?.canvas) };
    fogPictures.set(run, picture);
  }
  // On whole pixels, or a seam shows between the grid and the fog beyond it.
  const toPixels = context.getTransform();
  const [[west, south], [east, north]] = fog.corners.map(([x, y]) => [
    (Math.round(x * toPixels.a + toPixels.e) - toPixels.e) / toPixels.a,
    (Math.round(y * toPixels.d + toPixels.f) - toPixels.f) / toPixels.d,
  ]);
  const beyondGrid = new Path2D();
  beyondGrid.rect(window.left, window.bottom, window.width, window.height);
  beyondGrid.rect(west, south, east - west, north - south);
  context.save();
  context.globalAlpha = 0.5;
  context.imageSmoothingEnabled = false;
  context.drawImage(picture.canvas, west, south, east - west, north - south);
  context.fillStyle = colour;
  context.fill(beyondGrid, "evenodd");
  context.restore();
}

/** @param {Fog} fog @param {string} colour */
function fogImage({ columns, rows, runs }, colour) {
  const image = new ImageData(columns, rows);
  const [opaque] = new Uint32Array(Uint8Array.of(...channels(colour), 255).buffer);
  const pixels = new Uint32Array(image.data.buffer);
  let cell = 0;
  runs.forEach((length, index) => pixels.fill(index % 2 ? 0 : opaque, cell, (cell += length)));
  return image;
}

/** Keeps what is drawn next out of the walls. @param {Scene} scene */
export function clipToFloor({ context, run, state, level }) {
  const { walkable } = run.planAt(state.time, level);
  const floor = new Path2D();
  for (const part of walkable) floor.addPath(part);
  if (walkable.length) context.clip(floor, "evenodd");
}
