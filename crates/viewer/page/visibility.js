// Where signs and exits can be seen from: unpacked from what src/replay/visibility.rs wrote, and drawn.

import { canvasOf } from "./dom.js";
import { clipToFloor } from "./ground.js";
import { indexAt } from "./tracks.js";
import { MILLIMETRES, Unpacker } from "./unpacker.js";
/** @import { Scene } from "./pane.js" */
/** @import { Point } from "./unpacker.js" */

/** @typedef {{feature: number, corner: Point, cell: number, columns: number, rows: number}} Grid */
/** @typedef {{grid: Grid, canvas: HTMLCanvasElement}} Picture */

/** By how well something shows: not at all, only on the empty floor, or as things are. */
export const SIGHT_COLOURS = [
  [0, 0, 0, 0],
  [240, 116, 43, 120],
  [21, 154, 116, 105],
];

export class Visibility {
  /** @type {{key: string, pictures: Picture[]}} */
  #painted = { key: "", pictures: [] };

  /** @param {Unpacker} data @param {number} frameRate @param {Point} origin */
  constructor(data, frameRate, origin) {
    this.moments = data.list(() => ({ time: data.whole() / frameRate, bytes: data.bytes() }));
    /** Their names, from the lowest. */
    this.eyes = this.moments.length ? data.list(() => data.text()) : [];
    const grid = () => ({
      feature: data.whole(),
      corner: data.points(MILLIMETRES, origin)[0],
      cell: data.whole() / MILLIMETRES,
      columns: data.whole(),
      rows: data.whole(),
    });
    /** @type {Grid[]} */
    this.grids = this.moments.length ? data.list(grid) : [];
  }

  /** The nearest earlier one. @param {number} time */
  momentAt(time) {
    return this.moments[Math.max(0, indexAt(this.moments, time))];
  }

  /**
   * Some of the maps, each place in the colour of whichever shows best from it.
   * @param {Grid[]} grids @param {number} time @param {number} eye @param {boolean} withCrowd
   */
  picturesOf(grids, time, eye, withCrowd) {
    const moment = this.momentAt(time);
    const key = JSON.stringify([grids.map(({ feature }) => feature), moment.time, eye, withCrowd]);
    if (key === this.#painted.key) return this.#painted.pictures;
    const data = new Unpacker(moment.bytes);
    const maps = data.list(() => data.list(() => [data.whole(), data.whole()]));
    // A cell counts the eyes that see from it, which are the highest.
    const needed = this.eyes.length - eye;
    /** @param {number} cell */
    const gradeOf = (cell) => (cell >> 4 < needed ? 0 : withCrowd && (cell & 15) < needed ? 1 : 2);
    /** @type {Map<number, [Grid, number, number]>} For each place, the grid and the cell that paint it, and the grade. */
    const best = new Map();
    for (const grid of grids) {
      const [left, bottom] = [0, 1].map((axis) => Math.round((grid.corner[axis] - grids[0].corner[axis]) / grid.cell));
      let start = 0;
      for (const [value, length] of maps[this.grids.indexOf(grid)] ?? []) {
        const grade = gradeOf(value);
        for (let cell = start; grade && cell < start + length; cell++) {
          const place = (left + (cell % grid.columns)) * 2 ** 20 + bottom + Math.floor(cell / grid.columns);
          if (grade > (best.get(place)?.[2] ?? 0)) best.set(place, [grid, cell, grade]);
        }
        start += length;
      }
    }
    const images = new Map(grids.map((grid) => [grid, new ImageData(grid.columns || 1, grid.rows || 1)]));
    for (const [grid, cell, grade] of best.values()) images.get(grid)?.data.set(SIGHT_COLOURS[grade], 4 * cell);
    this.#painted = { key, pictures: [...images].map(([grid, image]) => ({ grid, canvas: canvasOf(image) })) };
    return this.#painted.pictures;
  }
}

/** @param {Scene} scene */
export function drawVisibility(scene) {
  const { context, run, level } = scene;
  const { time, sight } = scene.state;
  const { visibility, features } = run.scenery;
  const grids = visibility.grids.filter(
    ({ feature }) => features[feature].level === level && (sight.feature ?? feature) === feature,
  );
  if (!grids.length) return;
  context.save();
  clipToFloor(scene);
  context.imageSmoothingEnabled = false;
  for (const { grid, canvas } of visibility.picturesOf(grids, time, sight.eye, sight.withCrowd)) {
    context.drawImage(canvas, ...grid.corner, grid.columns * grid.cell, grid.rows * grid.cell);
  }
  context.restore();
}
