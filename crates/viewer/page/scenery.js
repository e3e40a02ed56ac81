// What a run holds besides its tracks: plans, features, fog, and what people perceived, knew and could see.

import { contextOf, element } from "./dom.js";
import { Knowledge } from "./knowledge.js";
import { CENTIMETRES, MILLIMETRES, unpackerOf } from "./unpacker.js";
import { Visibility } from "./visibility.js";
/** @import { Flight } from "./animation/flight.js" */
/** @import { Point, Unpacker } from "./unpacker.js" */

/** @typedef {{time: number, floors: Point[][][], walkable: Path2D[], exits: Path2D[], starts: Path2D[], points: Point[]}} Plan */
/**
 * @typedef {object} Feature
 * @property {string} name
 * @property {string} kind
 * @property {number} level
 * @property {number} headLevel
 * @property {Point[][]} rings
 * @property {number} height Of a sign or a low obstacle.
 * @property {number[]} during When it comes, and when it goes if it does.
 * @property {number[][]} visibility Of smoke, as seconds and metres.
 * @property {Flight} [flight]
 */
/** @typedef {{level: number, material: number, top: number[][], depth: number}} Solid */
/** @typedef {{time: number, corners: Point[], columns: number, rows: number, runs: number[]}} Fog */
/** @typedef {{width: number, height: number, ids: string[], codes: number[], lengths: number[]}} Panorama */
/** @typedef {{outline: Point[], markers: Point[], perceived: string[], panorama?: Panorama}} Details */
/** @typedef {{time: number, route: Point[], deflated: Uint8Array<ArrayBuffer>}} PerceptionRecord */

/** @param {number[][][]} rings */
export function pathOf(rings) {
  const path = new Path2D();
  for (const ring of rings) {
    ring.forEach(([x, y], index) => (index ? path.lineTo(x, y) : path.moveTo(x, y)));
    path.closePath();
  }
  return path;
}

const pathProbe = element("canvas");

/** @param {Path2D} area @param {number} x @param {number} y */
export function contains(area, x, y) {
  return contextOf(pathProbe).isPointInPath(area, x, y, "evenodd");
}

/** @param {number[][]} points */
export function middleOf(points) {
  return [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
}

export class Scenery {
  #origin;

  /** @param {Unpacker} data @param {Uint8Array<ArrayBuffer>} details @param {number} frameRate @param {Point} origin */
  constructor(data, details, frameRate, origin) {
    this.#origin = origin;
    const time = () => data.whole() / frameRate;
    const rings = () => data.list(() => data.points(MILLIMETRES, origin));
    const polygons = () => data.list(rings);
    const plan = () => {
      const [since, ...kinds] = [time(), polygons(), polygons(), polygons()];
      const [walkable, exits, starts] = kinds.map((kind) => kind.map(pathOf));
      return {
        time: since,
        floors: kinds[0],
        walkable,
        exits,
        starts,
        points: kinds.flat().flatMap(([exterior]) => exterior),
      };
    };
    /** @type {Plan[][]} By level, in order of time. */
    this.plans = data.list(() => data.list(plan));
    /** @type {Feature[]} */
    this.features = data.list(() => ({
      name: data.text(),
      kind: data.text(),
      level: data.whole(),
      headLevel: data.whole(),
      rings: rings(),
      height: data.whole() / MILLIMETRES,
      during: data.list(() => data.whole() / 1000),
      visibility: data.points(MILLIMETRES, [0, 0]),
    }));
    this.wallHeights = data.list(() => data.whole() / MILLIMETRES);
    /** @type {Solid[]} */
    this.solids = data.list(() => ({
      level: data.whole(),
      material: data.whole(),
      top: data.points(MILLIMETRES, origin).map(([x, y]) => [x, y, data.signed() / MILLIMETRES]),
      depth: data.whole() / MILLIMETRES,
    }));
    /** @type {Fog[]} */
    this.fogs = data.list(() => ({
      time: time(),
      corners: data.points(MILLIMETRES, origin),
      columns: data.whole(),
      rows: data.whole(),
      runs: data.list(() => data.whole()),
    }));
    /** @type {Map<number, PerceptionRecord[]>} By person, in order of time. */
    this.records = new Map();
    this.hasRoutes = false;
    for (let left = data.whole(), offset = 0; left > 0; left--) {
      const [person, since, size] = [data.whole(), time(), data.whole()];
      const route = data.points(CENTIMETRES, origin);
      if (!this.records.has(person)) this.records.set(person, []);
      this.records.get(person)?.push({ time: since, route, deflated: details.subarray(offset, (offset += size)) });
      this.hasRoutes ||= route.length > 0;
    }
    this.knowledge = new Knowledge(data);
    this.visibility = new Visibility(data, frameRate, origin);
  }

  /** @param {PerceptionRecord} record @returns {Promise<Details>} */
  async unpack(record) {
    const data = await unpackerOf(record.deflated);
    const [outline, markers] = [data.points(CENTIMETRES, this.#origin), data.points(CENTIMETRES, this.#origin)];
    const perceived = data.list(() => data.id());
    const [panorama] = data.list(() => {
      const [width, height, ids] = [data.whole(), data.whole(), data.list(() => data.id())];
      const codes = data.list(() => data.whole());
      return { width, height, ids, codes, lengths: codes.map(() => data.whole()) };
    });
    return { outline, markers, perceived, panorama };
  }
}
