// Draws the stairs, doors, desks and other named things of a level, and their names.

import { flatNorm, subtract } from "./animation/math.js";
import { clipToFloor, drawTinted } from "./ground.js";
import { featuresAt } from "./levels.js";
import { middleOf, pathOf } from "./scenery.js";
import { thicknessOf, visibilityInWords } from "./smoke.js";
/** @import { Feature } from "./scenery.js" */
/** @import { Scene } from "./pane.js" */
/** @import { Flight } from "./animation/flight.js" */

/** Indices into the palette. @type {Record<string, number>} */
const FEATURE_COLOURS = { exit: 2, door: 1, lift: 3, desks: 4, queue: 4, waiting: 5, zone: 6, sign: 2 };

/** As in pictures. @type {Record<string, string>} */
const OBSTACLE_COLOURS = { obstacle: "#a07a42", glass: "#2b9bd8" };

/** In metres. */
const DESK_MARK = 0.4;

const NAME_HEIGHT = 14;

/** @param {CanvasRenderingContext2D} context @param {number[][][]} lines */
function strokeLines(context, lines) {
  context.beginPath();
  for (const line of lines) line.forEach(([x, y], index) => (index ? context.lineTo(x, y) : context.moveTo(x, y)));
  context.stroke();
}

/** @param {Scene} scene */
export function drawFeatures(scene) {
  const { context, run, state, level, pixel } = scene;
  const features = featuresAt(run, level, state.time);
  const flights = features.flatMap(({ flight }) => flight ?? []);
  for (const flight of flights.sort((a, b) => a.point(0, 0.5)[2] - b.point(0, 0.5)[2])) drawFlight(scene, flight);
  drawObstacles(scene, features);
  const hasExits = run.planAt(state.time, level).exits.length > 0;
  for (const { kind, rings } of features) {
    if (!(kind in FEATURE_COLOURS) || (kind === "exit" && hasExits)) continue;
    const colour = state.data.palette[FEATURE_COLOURS[kind]];
    context.strokeStyle = context.fillStyle = colour;
    if (kind === "desks" || kind === "sign") {
      for (const [x, y] of rings[0]) context.fillRect(x - DESK_MARK / 2, y - DESK_MARK / 2, DESK_MARK, DESK_MARK);
    } else if (kind === "door" || kind === "queue") {
      context.lineWidth = (kind === "door" ? 3 : 1.5) * pixel;
      context.setLineDash(kind === "door" ? [] : [2 * pixel, 5 * pixel]);
      strokeLines(context, rings);
      context.setLineDash([]);
    } else {
      drawTinted(scene, pathOf(rings), colour);
    }
  }
}

/** The low ones and the glass, which the plan leaves out. @param {Scene} scene @param {Feature[]} features */
function drawObstacles(scene, features) {
  const { context, pixel } = scene;
  const obstacles = features.filter(({ kind }) => kind in OBSTACLE_COLOURS);
  if (!obstacles.length) return;
  context.save();
  clipToFloor(scene);
  context.lineWidth = 1.5 * pixel;
  for (const { kind, rings } of obstacles) {
    const area = pathOf(rings);
    context.strokeStyle = OBSTACLE_COLOURS[kind];
    context.fillStyle = `${OBSTACLE_COLOURS[kind]}66`;
    context.fill(area, "evenodd");
    context.stroke(area);
  }
  context.restore();
}

/** Smoke has a name only while it can be seen. @param {Feature} feature @param {number} time */
function nameOf(feature, time) {
  if (feature.kind !== "smoke") return feature.name;
  const visibility = visibilityInWords(thicknessOf(feature, time));
  return visibility && `${feature.name}: visibility ${visibility}`;
}

/** As on an architect's plan: the risers, and an arrow that points up. @param {Scene} scene @param {Flight} flight */
function drawFlight({ context, state: { theme }, pixel }, flight) {
  const { foot, head, risers } = flight;
  const at = flight.point.bind(flight);
  const [length, rise] = [flatNorm(subtract(at(0.5, 1), at(0.5, 0))), head[0][2] - foot[0][2]];
  context.fillStyle = context.strokeStyle = theme.grid;
  context.fill(pathOf([[...foot, head[1], head[0]]]));
  // Covers the wall that the level's outline draws across each end.
  context.lineWidth = 4 * pixel;
  context.lineCap = "butt";
  strokeLines(context, [foot, head]);
  context.lineCap = "round";
  context.strokeStyle = theme.wall;
  context.lineWidth = 1.5 * pixel;
  strokeLines(
    context,
    foot.map((end, side) => [end, head[side]]),
  );

  context.strokeStyle = `${theme.muted}66`;
  context.lineWidth = pixel;
  for (let riser = 0.5; riser < risers && length / risers > 3 * pixel; riser++) {
    strokeLines(context, [[at(0, riser / risers), at(1, riser / risers)]]);
  }
  if (rise === 0) return;
  const [tail, barb, tip] = [0.1, 0.9 - Math.min(0.2, 0.35 / length), 0.9].map((up) => (rise > 0 ? up : 1 - up));
  context.strokeStyle = theme.muted;
  strokeLines(context, [
    [at(0.5, tail), at(0.5, tip)],
    [at(0.38, barb), at(0.5, tip), at(0.62, barb)],
  ]);
}

/**
 * A name that would cover another is left out until there is room.
 * @param {Scene} scene @param {(point: number[]) => {right: number, down: number, scale: number}} project
 */
export function drawNames({ context, run, state, level }, project) {
  const { clientWidth, clientHeight } = context.canvas;
  context.save();
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  Object.assign(context, { font: "11px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
  Object.assign(context, { fillStyle: state.theme.text, strokeStyle: `${state.theme.floor}cc`, lineWidth: 3 });
  /** @type {{x: number, y: number, width: number}[]} */
  const taken = [];
  // A queue has the name of its desks.
  for (const feature of featuresAt(run, level, state.time).filter(({ kind }) => kind !== "queue")) {
    const [{ kind, rings, flight, height }, name] = [feature, nameOf(feature, state.time)];
    if (!name) continue;
    const [east, north] = middleOf(rings[0]);
    const { right, down, scale } = project(flight?.point(0.5, 0.5) ?? [east, north, run.elevationOf(level) + height]);
    const x = clientWidth / 2 + right;
    const y = clientHeight / 2 + down - (["door", "desks", "sign"].includes(kind) ? NAME_HEIGHT : 0);
    if (!(scale > 0 && x > 0 && y > 0 && x < clientWidth && y < clientHeight)) continue;
    const { width } = context.measureText(name);
    if (taken.some((it) => Math.abs(it.x - x) < (it.width + width) / 2 && Math.abs(it.y - y) < NAME_HEIGHT)) continue;
    taken.push({ x, y, width });
    context.strokeText(name, x, y);
    context.fillText(name, x, y);
  }
  context.restore();
}
