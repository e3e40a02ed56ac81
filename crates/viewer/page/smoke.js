// How thick the smoke is, and how it is drawn on the plan.

import { clipToFloor } from "./ground.js";
import { featuresAt } from "./levels.js";
import { contains, pathOf } from "./scenery.js";
/** @import { Scene } from "./pane.js" */
/** @import { Run } from "./run.js" */
/** @import { Feature } from "./scenery.js" */
/** @import { Pose } from "./tracks.js" */

export const SMOKE_COLOUR = "#77726d";

/** In metres. Air in which one sees further than this counts as clear. */
export const CLEAR_AIR = 100;

/** One over the visibility, which is what changes evenly. @param {Feature} smoke @param {number} time */
export function thicknessOf({ visibility }, time) {
  if (!visibility.length) return 0;
  const next = visibility.findIndex(([when]) => when > time);
  if (next <= 0) return 1 / visibility[next < 0 ? visibility.length - 1 : 0][1];
  const [[from, first], [to, last]] = visibility.slice(next - 1);
  return 1 / first + ((1 / last - 1 / first) * (time - from)) / (to - from);
}

/** People stay visible in the thickest. @param {number} thickness */
export function opacityOf(thickness) {
  return thickness * CLEAR_AIR < 1 ? 0 : 0.7 * (1 - Math.exp(-3 * thickness));
}

/** @param {Run} run @param {number} level @param {number} time */
export function smokeOn(run, level, time) {
  return featuresAt(run, level, time).filter(({ kind }) => kind === "smoke");
}

/** Where areas overlap, their smoke adds up. @param {Run} run @param {Pose} pose @param {number} time */
export function thicknessAround(run, { x, y, level }, time) {
  const around = smokeOn(run, level, time).filter(({ rings }) => contains(pathOf(rings), x, y));
  return around.reduce((sum, smoke) => sum + thicknessOf(smoke, time), 0);
}

/** @param {number} thickness */
export function visibilityInWords(thickness) {
  return thickness * CLEAR_AIR < 1 ? "" : `${Number((1 / thickness).toPrecision(2))} m`;
}

/** @param {Scene} scene */
export function drawSmoke(scene) {
  const { context, run, level, state } = scene;
  for (const smoke of smokeOn(run, level, state.time)) {
    context.save();
    clipToFloor(scene);
    context.fillStyle = SMOKE_COLOUR;
    context.globalAlpha = opacityOf(thicknessOf(smoke, state.time));
    context.fill(pathOf(smoke.rings), "evenodd");
    context.restore();
  }
}
