// Which people and which features belong to a level.

import { isWithin } from "./animation/flight.js";
/** @import { Flight } from "./animation/flight.js" */
/** @import { Run } from "./run.js" */
/** @import { Feature } from "./scenery.js" */
/** @import { Pose } from "./tracks.js" */

/** Somebody this far above or below a flight's slope, in metres, is not on it. */
const OFF_FLIGHT = 0.6;

/** Nobody walks further than this, in metres, in the seconds that are animated at once. */
const NEAR_FLIGHT = 8;

/** @param {Run} run @param {number} level @returns {Feature[]} With the flights that end there. */
export function featuresOn(run, level) {
  return run.scenery.features.filter((feature) => feature.level === level || feature.headLevel === level);
}

/** Those that are there at a time. @param {Run} run @param {number} level @param {number} time */
export function featuresAt(run, level, time) {
  const now = time + 1e-6;
  return featuresOn(run, level).filter(({ during: [from, until = Infinity] }) => from <= now && now < until);
}

/** @param {Run} run @param {Pose} pose @returns {Flight[]} */
export function flightsNear(run, { x, y, z }) {
  return run.flights.filter(({ foot, head }) =>
    [x, y, z].every((value, axis) => {
      const corners = [...foot, ...head].map((corner) => corner[axis]);
      const reach = axis < 2 ? NEAR_FLIGHT : NEAR_FLIGHT / 4;
      return value > Math.min(...corners) - reach && value < Math.max(...corners) + reach;
    }),
  );
}

/**
 * A test of whether a place is on a level, or on a flight that starts or ends there.
 * @param {Run} run @param {number} level
 * @returns {(place: Pick<Pose, "x" | "y" | "z" | "level">) => boolean}
 */
export function levelTest(run, level) {
  const features = featuresOn(run, level).filter(({ flight }) => flight);
  return ({ x, y, z, level: own }) =>
    own === level ||
    features.some(({ flight, level: foot, headLevel: head }) => {
      if (!flight || (own !== foot && own !== head)) return false;
      const [across, along] = flight.locate([x, y, z]);
      return isWithin(across) && isWithin(along) && Math.abs(flight.point(across, along)[2] - z) < OFF_FLIGHT;
    });
}
