// One run of the replay, unpacked from what src/replay/run.rs wrote.

import { Flight } from "./animation/flight.js";
import { Scenery } from "./scenery.js";
import { Tracks, indexAt } from "./tracks.js";
import { fromBase64, unpackerOf } from "./unpacker.js";
/** @import { Details, PerceptionRecord } from "./scenery.js" */
/** @import { Point } from "./unpacker.js" */

/** @typedef {{name: string, elevation: number}} Level */

/**
 * @typedef {object} PackedRun
 * @property {string} title
 * @property {number} frameRate
 * @property {string[]} crowds
 * @property {Level[]} levels None in a run on one floor.
 * @property {string[]} notes
 * @property {Point} origin Near the people. A canvas is too coarse for map coordinates.
 * @property {string} tracks
 * @property {string} scenery
 * @property {string} details
 */

/**
 * @typedef {object} PageData
 * @property {string} title
 * @property {string} camera The one with which the page opens.
 * @property {string} figure
 * @property {number[][]} materials
 * @property {string[]} palette
 * @property {string[]} activities
 * @property {string[]} statuses
 * @property {string[]} gazeTargets
 * @property {PackedRun[]} runs
 */

export class Run {
  /** @type {{person: number, record: PerceptionRecord, details: Details} | undefined} */
  #unpacked;
  #isUnpacking = false;

  /** @param {PackedRun} packed @param {Point} origin */
  static async unpack(packed, origin) {
    const [tracks, scenery] = await Promise.all([packed.tracks, packed.scenery].map(fromBase64).map(unpackerOf));
    return new Run(
      packed,
      new Tracks(tracks, packed.frameRate, origin),
      new Scenery(scenery, fromBase64(packed.details), packed.frameRate, origin),
    );
  }

  /** @param {PackedRun} packed @param {Tracks} tracks @param {Scenery} scenery */
  constructor({ title, crowds, levels, notes }, tracks, scenery) {
    this.title = title;
    this.crowds = crowds;
    this.levels = levels;
    this.notes = notes;
    this.tracks = tracks;
    this.scenery = scenery;
    for (const feature of scenery.features) {
      const { kind, rings, level, headLevel } = feature;
      if (!["stair", "ramp", "escalator"].includes(kind) || rings[0].length !== 4) continue;
      const [[a, b, c, d], elevations] = [rings[0], [level, headLevel].map((end) => this.elevationOf(end))];
      feature.flight = new Flight([a, b], [d, c], elevations, kind === "stair");
    }
    this.flights = scenery.features.flatMap(({ flight }) => flight ?? []);
  }

  /** @param {number} crowd */
  crowdName(crowd) {
    return this.crowds[crowd] || `crowd ${crowd + 1}`;
  }

  /** @param {number} time @param {number} level */
  planAt(time, level) {
    const plans = this.scenery.plans[level];
    return plans[Math.max(0, indexAt(plans, time))];
  }

  /** @param {number} level */
  elevationOf(level) {
    return this.levels[level]?.elevation ?? 0;
  }

  /** The first level stands in for one that this run lacks. @param {string | undefined} name */
  levelNamed(name) {
    const level = this.levels.findIndex((level) => level.name === name);
    return Math.max(0, level);
  }

  /** @param {number} person @param {number} time @returns {PerceptionRecord | undefined} The nearest earlier one. */
  recordAt(person, time) {
    const records = this.scenery.records.get(person) ?? [];
    return records[indexAt(records, time)];
  }

  /**
   * A person's latest record with its details. While those are unpacked, the ones before stand in, without flicker.
   * @param {number} person @param {number} time @param {() => void} whenReady
   */
  perceptionAt(person, time, whenReady) {
    const record = this.recordAt(person, time);
    if (record && record !== this.#unpacked?.record && !this.#isUnpacking) {
      this.#isUnpacking = true;
      this.scenery.unpack(record).then((details) => {
        [this.#unpacked, this.#isUnpacking] = [{ person, record, details }, false];
        whenReady();
      });
    }
    return record && this.#unpacked?.person === person ? this.#unpacked : undefined;
  }

  /** @param {(x: number, y: number) => void} visit Is given every corner of the plans and features, and every position. */
  forEachPoint(visit) {
    for (const plan of this.scenery.plans.flat()) for (const [x, y] of plan.points) visit(x, y);
    // Smoke is often given generously.
    for (const { rings, kind } of this.scenery.features)
      if (kind !== "smoke") for (const [x, y] of rings.flat()) visit(x, y);
    this.tracks.x.forEach((x, sample) => visit(x, this.tracks.y[sample]));
  }
}
