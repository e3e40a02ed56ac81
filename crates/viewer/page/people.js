// Draws people from above: shoulders across the heading, and a head with a beam for the gaze.

import { ramp } from "./colours.js";
import { TURN } from "./tracks.js";
/** @import { Scene } from "./pane.js" */
/** @import { Pose } from "./tracks.js" */

/** Below this radius in pixels a person is a dot. */
const DETAILED_RADIUS = 3.5;
const SMALLEST_RADIUS = 2;

/** Of people on the far half of a flight. */
const OTHER_LEVEL_OPACITY = 0.6;

/** A ring spreads from an event for this many seconds. */
const EVENT_SECONDS = 0.6;

/** By the event's bit: a bump, coordination, the start of a talk. */
const EVENT_COLOURS = ["#d9364a", "#1aa7c4", "#159a74"];

/** @type {Map<string, string>} */
const headColours = new Map();

/** @param {Scene} scene */
export function drawPeople(scene) {
  const {
    context,
    visible,
    run: { tracks },
    state,
    pixel,
  } = scene;
  for (const pose of visible) {
    const colour = state.colouring.of(tracks, pose);
    const opacity = pose.level === scene.level ? 1 : OTHER_LEVEL_OPACITY;
    context.globalAlpha = state.layers.fog.isOn && tracks.hidden[pose.sample] ? 0.3 : opacity;
    if (pose.radius < DETAILED_RADIUS * pixel) {
      fillDisc(context, pose.x, pose.y, Math.max(pose.radius, SMALLEST_RADIUS * pixel), colour);
    } else {
      drawBody(scene, pose, colour);
    }
  }
  for (const pose of visible) drawEvents(scene, pose);
  context.globalAlpha = 1;
}

/** @param {Scene} scene @param {Pose} pose @param {string} colour */
function drawBody({ context, run: { tracks }, state }, { x, y, heading, gaze, radius, sample }, colour) {
  context.fillStyle = `${colour}38`;
  context.beginPath();
  context.moveTo(x, y);
  context.arc(x, y, 2.4 * radius, gaze - 0.33, gaze + 0.33);
  context.fill();

  context.fillStyle = colour;
  context.beginPath();
  context.ellipse(x, y, 0.64 * radius, radius, heading, 0, TURN);
  context.fill();

  const head = headColours.get(colour) ?? ramp([colour, "#10151d"], 0.55);
  headColours.set(colour, head);
  const [forwardX, forwardY] = [Math.cos(heading) * radius, Math.sin(heading) * radius];
  fillDisc(context, x + 0.22 * forwardX, y + 0.22 * forwardY, 0.46 * radius, head);

  if (state.data.statuses[tracks.status[sample]] === "riding") {
    context.strokeStyle = colour;
    context.lineWidth = 0.15 * radius;
    context.strokeRect(x - 1.1 * radius, y - 1.1 * radius, 2.2 * radius, 2.2 * radius);
  }
  if (state.data.activities[tracks.activity[sample]] === "phone") {
    context.strokeStyle = state.theme.text;
    context.lineWidth = 0.3 * radius;
    context.beginPath();
    context.moveTo(x + 0.95 * forwardX, y + 0.95 * forwardY);
    context.lineTo(x + 1.2 * forwardX, y + 1.2 * forwardY);
    context.stroke();
  }
}

/** Somebody's recent events, each with an age from 0 to 1. @param {Scene} scene @param {Pose} pose */
export function eventsOf({ run: { tracks }, state }, pose) {
  const recent = [];
  for (let sample = tracks.reachBack(pose, state.time - EVENT_SECONDS); sample <= pose.sample; sample++) {
    const events = tracks.events[sample];
    const age = events ? Math.max(0, state.time - tracks.frameOf(pose, sample).time) / EVENT_SECONDS : 1;
    if (age < 1) recent.push({ age, colour: EVENT_COLOURS[EVENT_COLOURS.findIndex((_, bit) => events & (1 << bit))] });
  }
  return recent;
}

/** @param {Scene} scene @param {Pose} pose */
function drawEvents(scene, pose) {
  const { context, pixel } = scene;
  for (const { age, colour } of eventsOf(scene, pose)) {
    context.globalAlpha = 1 - age;
    context.strokeStyle = colour;
    context.lineWidth = 1.5 * pixel;
    context.beginPath();
    context.arc(pose.x, pose.y, pose.radius * (1.2 + 1.3 * age) + pixel, 0, TURN);
    context.stroke();
  }
}

/** @param {CanvasRenderingContext2D} context @param {number} x @param {number} y @param {number} radius @param {string} colour */
function fillDisc(context, x, y, radius, colour) {
  context.fillStyle = colour;
  context.beginPath();
  context.arc(x, y, radius, 0, TURN);
  context.fill();
}
