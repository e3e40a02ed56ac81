// Draws the lines that belong to people: trails, routes, groups, and what the selected person perceives.

import { drawTinted } from "./ground.js";
import { pathOf } from "./scenery.js";
import { TURN } from "./tracks.js";
/** @import { Scene } from "./pane.js" */
/** @import { Pose } from "./tracks.js" */
/** @import { Point } from "./unpacker.js" */

const TRAIL_SECONDS = 3;

/** All trails of a pane share about this many points, so that a big crowd still plays smoothly. */
const TRAIL_POINTS = 4000;

/** Lines are gathered by colour, since a canvas is slow to change it. */
class LineBatch {
  /** @type {Map<string, Path2D>} */
  #paths = new Map();

  /** Starts a line at a person. @param {string} colour @param {Pose} pose */
  from(colour, { x, y }) {
    const path = this.#paths.get(colour) ?? new Path2D();
    this.#paths.set(colour, path);
    path.moveTo(x, y);
    return path;
  }

  /** @param {Scene} scene @param {{width: number, opacity: number, dash?: number}} style Lengths in pixels. */
  draw({ context, pixel }, { width, opacity, dash }) {
    context.save();
    context.globalAlpha = opacity;
    context.lineWidth = width * pixel;
    context.setLineDash(dash ? [dash * pixel, dash * pixel] : []);
    for (const [colour, path] of this.#paths) {
      context.strokeStyle = colour;
      context.stroke(path);
    }
    context.restore();
  }
}

/** @param {Scene} scene */
export function drawTrails(scene) {
  const {
    visible,
    run: { tracks },
    state,
  } = scene;
  const lines = new LineBatch();
  const points = Math.max(2, TRAIL_POINTS / visible.length);
  for (const pose of visible) {
    const path = lines.from(state.colouring.of(tracks, pose), pose);
    const oldest = tracks.reachBack(pose, state.time - TRAIL_SECONDS);
    const stride = Math.max(1, Math.ceil((pose.sample - oldest) / points));
    // Whole multiples of the stride, so that the line does not wobble from frame to frame.
    for (let sample = pose.sample - (pose.sample % stride); sample > oldest; sample -= stride) {
      path.lineTo(tracks.x[sample], tracks.y[sample]);
    }
    path.lineTo(tracks.x[oldest], tracks.y[oldest]);
  }
  lines.draw(scene, { width: visible.length > 300 ? 1 / devicePixelRatio : 2, opacity: 0.3 });
}

/** @param {Scene} scene @param {Pose[]} poses */
export function drawRoutes(scene, poses, style = { width: 1, opacity: 0.55, dash: 0 }) {
  const { run, state } = scene;
  const lines = new LineBatch();
  for (const pose of poses) {
    const route = run.recordAt(pose.stretch.person, state.time)?.route ?? [];
    if (!route.length) continue;
    const path = lines.from(state.colouring.of(run.tracks, pose), pose);
    for (const [x, y] of route) path.lineTo(x, y);
    addCircle(path, route[route.length - 1], 4 * scene.pixel);
  }
  lines.draw(scene, style);
}

/** A band from each member to the middle of the group. @param {Scene} scene */
export function drawGroups(scene) {
  const {
    visible,
    run: { tracks },
    state,
    pixel,
  } = scene;
  /** @type {Map<number, Pose[]>} */
  const groups = new Map();
  for (const pose of visible) {
    const group = tracks.group[pose.sample];
    if (group && !groups.get(group)?.push(pose)) groups.set(group, [pose]);
  }
  const lines = new LineBatch();
  for (const members of [...groups.values()].filter((group) => group.length > 1)) {
    const x = members.reduce((sum, pose) => sum + pose.x, 0) / members.length;
    const y = members.reduce((sum, pose) => sum + pose.y, 0) / members.length;
    for (const pose of members) lines.from(state.theme.muted, pose).lineTo(x, y);
  }
  lines.draw(scene, { width: Math.max(6, 0.7 / pixel), opacity: 0.2 });
}

/** The selected person's past, route, field of view and markers, and rings round whom they perceive. @param {Scene} scene */
export function drawSelection(scene) {
  const {
    context,
    selected,
    perception,
    poses,
    run: { tracks },
    state,
    pixel,
  } = scene;
  if (!selected) return;
  const past = new LineBatch();
  const path = past.from(state.colouring.of(tracks, selected), selected);
  let wasShown = scene.isOnLevel(selected);
  for (let sample = selected.sample, oldest = tracks.reachBack(selected, -Infinity); sample >= oldest; sample--) {
    const place = tracks.placeOf(sample);
    const isShown = scene.isOnLevel(place);
    if (isShown && wasShown) path.lineTo(place.x, place.y);
    else if (isShown) path.moveTo(place.x, place.y);
    wasShown = isShown;
  }
  past.draw(scene, { width: 2, opacity: 0.8 });
  if (!scene.isOnLevel(selected)) return;
  drawRoutes(scene, [selected], { width: 1.5, opacity: 0.9, dash: 4 });

  const rings = new LineBatch();
  const marks = rings.from(state.theme.accent, selected);
  if (perception) {
    drawOutline(scene, selected, perception.record.time, perception.details.outline);
    for (const marker of perception.details.markers) addCircle(marks, marker, 0.8 * pixel);
    for (const id of perception.details.perceived) {
      const other = poses.get(tracks.people.get(id) ?? -1);
      if (other && scene.isOnLevel(other)) addCircle(marks, [other.x, other.y], other.radius + 3 * pixel);
    }
  }
  const watched = poses.get(tracks.watched[selected.sample] - 1);
  if (watched) rings.from(state.theme.text, selected).lineTo(watched.x, watched.y);
  addCircle(rings.from(state.theme.text, selected), [selected.x, selected.y], selected.radius + 4 * pixel);
  context.lineCap = "butt";
  rings.draw(scene, { width: 1.6, opacity: 0.9 });
  context.lineCap = "round";
}

/**
 * An outline is stored a few times a second at most, so it is carried along with the eyes in between.
 * @param {Scene} scene @param {Pose} pose @param {number} time @param {Point[]} outline
 */
function drawOutline(scene, pose, time, outline) {
  const { context, run, state } = scene;
  const then = run.tracks.posesAt(time, [pose.stretch]).get(pose.stretch.person) ?? pose;
  context.save();
  context.translate(pose.x, pose.y);
  context.rotate(pose.gaze - then.gaze);
  context.translate(-then.x, -then.y);
  drawTinted(scene, pathOf([outline]), state.theme.accent);
  context.restore();
}

/** @param {Path2D} path @param {Point} centre @param {number} radius */
function addCircle(path, [x, y], radius) {
  path.moveTo(x + radius, y);
  path.arc(x, y, radius, 0, TURN);
}
