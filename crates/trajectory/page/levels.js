// Which people and which features belong to a level.

/** @import { Run } from "./run.js" */
/** @import { Feature } from "./scenery.js" */
/** @import { Pose } from "./tracks.js" */
/** @import { Point } from "./unpacker.js" */

/** Somebody this far above or below a flight's slope, in metres, is not on it. */
const OFF_FLIGHT = 0.6;

/** @param {Feature} feature */
export function isFlight({ kind, rings }) {
  return ["stair", "ramp", "escalator"].includes(kind) && rings[0].length === 4;
}

/** @param {Run} run @param {number} level @returns {Feature[]} With the flights that end there. */
export function featuresOn(run, level) {
  return run.scenery.features.filter((feature) => feature.level === level || feature.headLevel === level);
}

/**
 * A test of whether a place is on a level, or on a flight that starts or ends there.
 * @param {Run} run @param {number} level
 * @returns {(place: Pick<Pose, "x" | "y" | "z" | "level">) => boolean}
 */
export function levelTest(run, level) {
  const flights = featuresOn(run, level).filter(isFlight);
  return (place) =>
    place.level === level ||
    flights.some(({ rings: [corners], level: foot, headLevel: head }) => {
      if (place.level !== foot && place.level !== head) return false;
      const sides = corners.map((from, side) => leftOf(from, corners[(side + 1) % 4], place));
      if (!sides.every((side) => side >= 0) && !sides.every((side) => side <= 0)) return false;
      const [low, high] = [run.elevationOf(foot), run.elevationOf(head)];
      return Math.abs(low + ((high - low) * sides[0]) / (sides[0] + sides[2]) - place.z) < OFF_FLIGHT;
    });
}

/** The distance to the left of a line. @param {Point} from @param {Point} to @param {{x: number, y: number}} place */
function leftOf([x0, y0], [x1, y1], { x, y }) {
  return ((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)) / Math.hypot(x1 - x0, y1 - y0);
}
