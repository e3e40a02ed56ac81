// The side panel about the selected person.

import { REFERENCE_HEIGHT } from "./animation/character.js";
import { channels } from "./colours.js";
import { byId, canvasOf, element, setText } from "./dom.js";
import { thicknessAround, visibilityInWords } from "./smoke.js";
/** @import { Scene } from "./pane.js" */
/** @import { Panorama } from "./scenery.js" */
/** @import { Pose } from "./tracks.js" */

/** @param {Scene} scene Of the run in which the person was selected. */
export function showInspector(scene) {
  const { state, selected, perception } = scene;
  setText(byId("person"), `Person ${state.selected?.id}`);
  byId("follow").setAttribute("aria-pressed", String(state.isFollowing));
  showFacts(selected ? factsOf(scene, selected) : []);
  showKnowledge(scene);
  setText(byId("record-note"), describeRecord(scene));
  const panorama = perception?.details.panorama;
  const hasPixels = panorama && panorama.width * panorama.height > 0;
  byId("view").hidden = !hasPixels;
  if (hasPixels) canvasOf(paintPanorama(scene, panorama), /** @type {HTMLCanvasElement} */ (byId("panorama")));
}

/** @param {Scene} scene @param {Pose} pose */
function factsOf({ run, state: { data, runs, time }, perception }, pose) {
  const [{ tracks }, { sample, x, y, z, level, stretch }] = [run, pose];
  const heightsDiffer = tracks.heights.some((height) => height !== REFERENCE_HEIGHT);
  const [east, north] = data.runs[0].origin;
  const watched = tracks.ids[tracks.watched[sample] - 1];
  const perceived = perception?.details.perceived.length;
  return [
    ["Run", runs.length > 1 ? run.title : ""],
    ["Crowd", run.crowdName(tracks.crowd[sample])],
    ["Group", tracks.group[sample] ? String(tracks.group[sample] - 1) : ""],
    ["Height", heightsDiffer ? `${tracks.heights[stretch.person].toFixed(2)} m` : ""],
    ["Position", `${(x + east).toFixed(2)}, ${(y + north).toFixed(2)}`],
    ["Level", run.levels.length > 1 ? `${run.levels[level].name}, at ${z.toFixed(2)} m` : ""],
    ["Speed", `${tracks.speed[sample].toFixed(2)} m/s`],
    ["Visibility", visibilityInWords(thicknessAround(run, pose, time))],
    ["Status", data.statuses[tracks.status[sample]].replace("_", " ")],
    ["Activity", data.activities[tracks.activity[sample]]],
    ["Gaze", watched ? `person ${watched}` : data.gazeTargets[tracks.gazeTarget[sample]]],
    ["Perceives", perceived === undefined ? "" : `${perceived} ${perceived === 1 ? "person" : "people"}`],
  ].filter(([, value]) => value);
}

/** @param {string[][]} facts */
function showFacts(facts) {
  const list = byId("facts");
  if (list.textContent === facts.flat().join("")) return;
  list.replaceChildren(...facts.flatMap(([name, value]) => [element("dt", name), element("dd", value)]));
}

/** Also of somebody who has left, or whom the fog hides. @param {Scene} scene */
function showKnowledge({ run, state }) {
  const known = run.scenery.knowledge.at(run.tracks.people.get(state.selected?.id ?? "") ?? -1, state.time);
  byId("knowledge").hidden = !known;
  const lines = Array.isArray(known)
    ? known.map(({ time, fact, source }) => [
        fact,
        ` ${source}${time === undefined ? "" : `, at ${time.toFixed(1)} s`}`,
      ])
    : [[known ?? "", ""]];
  if (byId("lessons").textContent === lines.flat().join("")) return;
  byId("lessons").replaceChildren(...lines.map(([fact, how]) => element("li", fact, element("small", how))));
}

/** @param {Scene} scene */
function describeRecord({ run, state, selected }) {
  if (!selected) return "Not present at this time.";
  const { person } = selected.stretch;
  const record = run.recordAt(person, state.time);
  if (record) {
    const age = state.time - record.time;
    return `Perception as of ${record.time.toFixed(1)} s${age >= 0.5 ? `, ${age.toFixed(1)} s ago` : ""}.`;
  }
  const first = run.scenery.records.get(person)?.[0];
  if (first) return `No perception is stored before ${first.time.toFixed(1)} s.`;
  if (run.scenery.records.size === 0) return "No perception is stored in this replay.";
  return "No perception is stored for this person. Press N for the next one who has it.";
}

/** People have the colours that they have on the map. @param {Scene} scene @param {Panorama} panorama */
function paintPanorama({ run: { tracks }, state, poses }, { width, height, ids, codes, lengths }) {
  const people = ids.map((id) => {
    const pose = poses.get(tracks.people.get(id) ?? -1);
    // Shades differ a little, so that two people of one crowd can be told apart.
    const shade = 0.76 + 0.08 * (Number(id.slice(-3)) % 5);
    return channels(pose ? state.colouring.of(tracks, pose) : state.theme.muted).map((value) => value * shade);
  });
  const colours = [channels(state.theme.grid), channels("#a9b2bf"), ...people];
  const packed = new Uint32Array(Uint8ClampedArray.from(colours.flatMap((rgb) => [...rgb, 255])).buffer);
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  let place = 0;
  codes.forEach((code, index) => pixels.fill(packed[code], place, (place += lengths[index])));
  return image;
}
