// The triangles of a level: its floor and its walls from the plan, and the solids that src/solids wrote.

import { aheadOf, besideOf, flatNorm, subtract } from "../animation/math.js";
import { featuresOn } from "../levels.js";
import { contains, middleOf } from "../scenery.js";
/** @import { Vector } from "../animation/math.js" */
/** @import { Run } from "../run.js" */
/** @import { Feature, Plan } from "../scenery.js" */

/** The materials that the plan itself has, by their place in the page's list. */
const [FLOOR, WALL] = [0, 1];

/** Those of the features that come and go. Smoke follows the list. @type {Record<string, number>} */
const BLOCK_MATERIALS = { obstacle: 11, glass: 12, smoke: 13 };
const LIFT = 6;

/** In metres. From outside, walls are cut off at the first height, so that people show. */
const CUT_WALL = 1;
const WALL_THICKNESS = 0.05;
const OPEN_GROUND = 2000;

/** Each vertex is x, y, z as seen from outside, z as seen from within, and a material. */
class Triangles {
  /** @type {number[]} */
  numbers = [];

  /** @param {number} material @param {number[][]} corners Of a convex face. Each is x, y and one or both z. */
  face(material, corners) {
    for (let index = 2; index < corners.length; index++) {
      for (const [x, y, z, full = z] of [corners[0], corners[index - 1], corners[index]]) {
        this.numbers.push(x, y, z, full, material);
      }
    }
  }

  /** @param {number} material @param {number[][]} top @param {number[][]} bottom */
  prism(material, top, bottom) {
    this.face(material, top);
    this.face(material, bottom);
    top.forEach((corner, index) => {
      const next = (index + 1) % top.length;
      this.face(material, [corner, top[next], bottom[next], bottom[index]]);
    });
  }
}

/** @param {Run} run @param {number} level @param {Plan} plan */
export function trianglesOf(run, level, plan) {
  const [triangles, z] = [new Triangles(), run.elevationOf(level)];
  const square = [-1, 1, 1, -1].map((x, corner) => [x * OPEN_GROUND, corner < 2 ? -OPEN_GROUND : OPEN_GROUND]);
  const floors = plan.floors.length || level > 0 ? plan.floors.flatMap(trapezoidsOf) : [square];
  for (const corners of floors)
    triangles.face(
      FLOOR,
      corners.map(([x, y]) => [x, y, z]),
    );

  const top = z + run.scenery.wallHeights[level];
  /** @param {Vector} point */
  const raised = ([x, y]) => [x, y, Math.min(z + CUT_WALL, top), top];
  const openings = featuresOn(run, level).flatMap((feature) => openingsOf(feature, level, plan));
  for (const rings of plan.floors) {
    rings.forEach((ring, index) => {
      const edges = edgesOf(ring);
      const walls = edges.map((edge) => openings.reduce(cutOpening, [edge]));
      // A hole is a solid obstacle, unless a flight or a lift leads into it.
      if (index > 0 && walls.every((parts, edge) => parts[0] === edges[edge])) {
        for (const corners of trapezoidsOf([ring])) triangles.face(WALL, corners.map(raised));
        for (const [a, b] of edges) triangles.face(WALL, [raised(a), raised(b), [b[0], b[1], z], [a[0], a[1], z]]);
        return;
      }
      const area = edges.reduce((sum, [a, b]) => sum + a[0] * b[1] - a[1] * b[0], 0);
      const outwards = WALL_THICKNESS * Math.sign(area) * (index ? -1 : 1);
      for (const [a, b] of walls.flat()) {
        const angle = Math.atan2(b[1] - a[1], b[0] - a[0]);
        const behind = [b, a].map(([x, y]) => [x + outwards * Math.sin(angle), y - outwards * Math.cos(angle)]);
        const outline = [a, b, ...behind];
        triangles.prism(
          WALL,
          outline.map(raised),
          outline.map(([x, y]) => [x, y, z - 0.15]),
        );
      }
    });
  }
  for (const { material, top, depth } of run.scenery.solids.filter((solid) => solid.level === level)) {
    if (depth === 0) triangles.face(material, top);
    else
      triangles.prism(
        material,
        top,
        top.map(([x, y, z]) => [x, y, z - depth]),
      );
  }
  return triangles.numbers;
}

/** Low obstacles, glass or smoke. The last two are as high as the walls. @param {Run} run @param {Feature[]} features */
export function blocksOf(run, features) {
  const triangles = new Triangles();
  for (const { kind, level, rings, height } of features) {
    const [z, full] = [run.elevationOf(level), run.scenery.wallHeights[level]];
    // A little under the walls, so that no top lies in the plane of theirs.
    const tops = kind === "obstacle" ? [height, height] : [Math.min(CUT_WALL, full), full];
    /** @param {Vector} point */
    const raised = ([x, y]) => [x, y, ...tops.map((top) => z + top - 0.005)];
    const material = BLOCK_MATERIALS[kind];
    for (const corners of trapezoidsOf(rings)) triangles.face(material, corners.map(raised));
    for (const [a, b] of rings.flatMap(edgesOf))
      triangles.face(material, [raised(a), raised(b), [b[0], b[1], z], [a[0], a[1], z]]);
  }
  return triangles.numbers;
}

/** The floors of lifts' cars. @param {{ring: Vector[], z: number}[]} cars */
export function carFloorsOf(cars) {
  const triangles = new Triangles();
  for (const { ring, z } of cars) {
    const [top, bottom] = [0.01, -0.1].map((height) => ring.map(([x, y]) => [x, y, z + height]));
    triangles.prism(LIFT, top, bottom);
  }
  return triangles.numbers;
}

/** @param {Vector[]} ring */
function edgesOf(ring) {
  return ring.map((from, corner) => [from, ring[(corner + 1) % ring.length]]);
}

/** Where people leave the floor: for a flight, or a lift's car beside it. @param {Feature} feature @param {number} level @param {Plan} plan */
function openingsOf({ kind, rings: [ring], flight, level: foot, headLevel: head }, level, plan) {
  if (flight) return [...(foot === level ? [flight.foot] : []), ...(head === level ? [flight.head] : [])];
  if (kind !== "lift") return [];
  const [x, y] = middleOf(ring);
  return plan.walkable.some((floor) => contains(floor, x, y)) ? [] : edgesOf(ring);
}

/** What is left of walls beside an opening that lies in their line. @param {Vector[][]} walls @param {Vector[]} opening */
function cutOpening(walls, opening) {
  return walls.flatMap((wall) => {
    const [a, b] = wall;
    const [length, angle] = [flatNorm(subtract(b, a)), Math.atan2(b[1] - a[1], b[0] - a[0])];
    const offsets = opening.map((end) => subtract(end, a));
    const [from, to] = offsets.map((offset) => aheadOf(offset, angle)).sort((p, q) => p - q);
    if (offsets.some((offset) => Math.abs(besideOf(offset, angle)) > 0.06) || to < 0.01 || from > length - 0.01)
      return [wall];
    /** @param {number} along */
    const at = (along) => [a[0] + along * Math.cos(angle), a[1] + along * Math.sin(angle)];
    return [...(from > 0.01 ? [[a, at(from)]] : []), ...(to < length - 0.01 ? [[at(to), b]] : [])];
  });
}

/** Cuts the area between rings into trapezoids, by sweeping a line northwards. @param {Vector[][]} rings */
function trapezoidsOf(rings) {
  /** @typedef {{low: Vector, high: Vector, x: number, since: number, partner?: Edge}} Edge A partner is to the right. */
  /** @type {Edge[]} */
  const edges = rings
    .flatMap((ring) => edgesOf(ring).map((edge) => edge.sort((a, b) => a[1] - b[1])))
    .filter(([low, high]) => low[1] < high[1])
    .map(([low, high]) => ({ low, high, x: 0, since: 0 }))
    .sort((a, b) => b.low[1] - a.low[1]);
  const stops = [...new Set(rings.flat().map(([, y]) => y))].sort((a, b) => a - b);
  /** @param {Edge} edge @param {number} y */
  const at = ({ low, high }, y) => [low[0] + ((high[0] - low[0]) * (y - low[1])) / (high[1] - low[1]), y];
  /** @type {Vector[][]} */
  const trapezoids = [];
  /** @param {Edge} edge @param {Edge | undefined} partner @param {number} y */
  const pair = (edge, partner, y) => {
    if (edge.partner === partner) return;
    if (edge.partner)
      trapezoids.push([at(edge, edge.since), at(edge.partner, edge.since), at(edge.partner, y), at(edge, y)]);
    [edge.partner, edge.since] = [partner, y];
  };
  /** @type {Edge[]} */
  let crossed = [];
  stops.forEach((y, stop) => {
    for (const edge of crossed) if (edge.high[1] <= y) pair(edge, undefined, y);
    crossed = crossed.filter((edge) => edge.high[1] > y);
    while (edges.at(-1)?.low[1] === y) crossed.push(...edges.splice(-1));
    for (const edge of crossed) edge.x = at(edge, (y + stops[stop + 1]) / 2)[0];
    crossed
      .sort((a, b) => a.x - b.x)
      .forEach((edge, index) => pair(edge, index % 2 ? undefined : crossed[index + 1], y));
  });
  return trapezoids;
}
