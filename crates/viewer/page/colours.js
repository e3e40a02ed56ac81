// The ways of colouring people, and the colours of the page.

import { TURN } from "./tracks.js";
/** @import { PageData, Run } from "./run.js" */
/** @import { Pose, Tracks } from "./tracks.js" */

/** @typedef {{label: string, colours: string[], end?: string}} Key One entry of the legend: a dot or a ramp. */
/** @typedef {{name: string, of: (tracks: Tracks, pose: Pose) => string, keys: Key[]}} Colouring */

const SPEED_STOPS = ["#c81e45", "#f0742b", "#d9b204", "#159a74", "#2f6fde"];
const TOP_SPEED = 2;
const MAX_KEYS = 12;

/** @param {string} colour As `#rrggbb`. */
export function channels(colour) {
  return [1, 3, 5].map((start) => parseInt(colour.slice(start, start + 2), 16));
}

/** @param {string[]} stops @param {number} share From 0 at the first stop to 1 at the last. */
export function ramp(stops, share) {
  const place = Math.min(share, 0.9999) * (stops.length - 1);
  const [from, to] = stops.slice(Math.floor(place)).map(channels);
  const mixed = from.map((value, channel) => Math.round(value + (to[channel] - value) * (place % 1)));
  return `#${mixed.map((value) => value.toString(16).padStart(2, "0")).join("")}`;
}

/** The style sheet's colours, which follow the system's light or dark setting. */
export function readTheme() {
  const style = getComputedStyle(document.documentElement);
  const names = ["text", "muted", "accent", "floor", "solid", "wall", "grid", "fog"];
  return Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--${name}`).trim()]));
}

/** @param {PageData} data @param {Run[]} runs @returns {Colouring[]} */
export function makeColourings({ palette, activities }, runs) {
  /** @param {number} index */
  const nth = (index) => palette[index % palette.length];
  const crowds = new Map(
    runs.flatMap((run) => [...new Set(run.tracks.crowd)].map((crowd) => [crowd, run.crowdName(crowd)])),
  );
  const crowdKeys = [...crowds].sort(([a], [b]) => a - b).map(([crowd, label]) => ({ label, colours: [nth(crowd)] }));
  const speeds = Array.from({ length: 21 }, (_, step) => ramp(SPEED_STOPS, step / 20));
  const activityColours = ["#8793a5", nth(2), nth(1)];
  const wheel = [0, 5, 3, 8, 1, 4, 2, 6].map(nth);
  return [
    { name: "crowd", of: (tracks, { sample }) => nth(tracks.crowd[sample]), keys: crowdKeys.slice(0, MAX_KEYS) },
    {
      name: "direction",
      of: ({ x, y }, { stretch: { start, length } }) => {
        const end = start + length - 1;
        return wheel[(Math.round((Math.atan2(y[end] - y[start], x[end] - x[start]) / TURN) * 8) + 8) % 8];
      },
      keys: ["east", "north", "west", "south"].map((label, quarter) => ({ label, colours: [wheel[2 * quarter]] })),
    },
    {
      name: "speed",
      of: (tracks, { sample }) => speeds[Math.round(Math.min(1, tracks.speed[sample] / TOP_SPEED) * 20)],
      keys: [{ label: "0", colours: SPEED_STOPS, end: `${TOP_SPEED} m/s` }],
    },
    {
      name: "activity",
      of: (tracks, { sample }) => activityColours[tracks.activity[sample]],
      keys: activities.map((label, index) => ({ label, colours: [activityColours[index]] })),
    },
  ];
}
