// The mouse, touch and the keyboard.

import { clamp, rotate, yaw } from "./animation/math.js";
import { showHelp } from "./controls.js";
import { CAMERAS } from "./state.js";
/** @import { Pane } from "./pane.js" */
/** @import { State } from "./state.js" */

const MAX_SCALE = 600;

/** A press that moves less than this many pixels is a click. */
const CLICK_SLACK = 5;
const KEY_PAN = 60;

/** Radians for each pixel of a drag. */
const ORBIT_RATE = 0.006;

/** @param {State} state @param {Pane} pane @param {number} right @param {number} down In pixels. */
function pan(state, pane, right, down) {
  if (state.camera === "eyes") return;
  const { x, y, scale } = pane.scene().view;
  const turn = state.camera === "plan" ? 0 : state.orbit.azimuth - Math.PI / 2;
  const [east, north] = rotate(yaw(turn), [-right / scale, down / scale, 0]);
  state.view = { x: x + east, y: y + north, scale };
  state.isFollowing = false;
}

/** @param {State} state @param {Pane} pane @param {number} right @param {number} down In pixels. */
function orbit(state, pane, right, down) {
  if (state.camera !== "3D") return;
  state.view ??= pane.scene().view;
  const { azimuth, dip } = state.orbit;
  state.orbit = { azimuth: azimuth - right * ORBIT_RATE, dip: clamp(dip + down * ORBIT_RATE, 0, 1.55) };
}

/** Somebody is picked to look through, if nobody is. @param {State} state @param {Pane} pane @param {string} camera */
export function chooseCamera(state, pane, camera) {
  if (camera === "eyes" && !state.selected) selectNext(state, pane, 1);
  state.useCamera(camera);
}

/** Keeps the ground still at a pixel, given from the middle. @param {State} state @param {Pane} pane @param {number} factor */
function zoom(state, pane, factor, [right, down] = [0, 0]) {
  const view = pane.scene().view;
  const scale = Math.min(MAX_SCALE, Math.max(pane.fittingScale() / 4, view.scale * factor));
  const shift = state.camera === "plan" ? 1 / view.scale - 1 / scale : 0;
  state.view = { x: view.x + right * shift, y: view.y - down * shift, scale };
}

/** @param {State} state @param {Pane} pane */
export function listenToPointer(state, pane) {
  const { canvas } = pane;
  /** @type {Map<number, [number, number]>} */
  const pressed = new Map();
  let travelled = 0;
  /** @param {MouseEvent} event @returns {[number, number]} */
  const placeOf = (event) => [event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2];

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    travelled = pressed.size ? Infinity : 0;
    pressed.set(event.pointerId, placeOf(event));
  });
  canvas.addEventListener("pointermove", (event) => {
    const [before, now] = [pressed.get(event.pointerId), placeOf(event)];
    if (!before) {
      canvas.style.cursor = pane.personAt(...now) === undefined ? "" : "pointer";
      return;
    }
    const other = [...pressed.values()].find((place) => place !== before);
    /** @param {number[]} from @param {number[]} to */
    const apart = (from, to) => Math.hypot(to[0] - from[0], to[1] - from[1]);
    const [right, down] = [now[0] - before[0], now[1] - before[1]];
    travelled += apart(before, now);
    if (other) zoom(state, pane, apart(other, now) / Math.max(1, apart(other, before)), other);
    else if (travelled > CLICK_SLACK && state.camera === "3D" && !event.shiftKey) orbit(state, pane, right, down);
    else if (travelled > CLICK_SLACK) pan(state, pane, right, down);
    pressed.set(event.pointerId, now);
    state.changed();
  });
  canvas.addEventListener("pointerup", (event) => {
    if (!pressed.delete(event.pointerId) || travelled > CLICK_SLACK) return;
    const person = pane.personAt(...placeOf(event));
    if (person === undefined) state.deselect();
    else state.select(pane.run, person, pane.scene().view);
    state.changed();
  });
  canvas.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  /** @param {WheelEvent} event */
  const onWheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    zoom(state, pane, Math.exp(-pixels / 500), placeOf(event));
    state.changed();
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });
}

/** Goes round those present, or those of them whose perception is stored. @param {State} state @param {Pane} pane @param {number} step */
function selectNext(state, pane, step) {
  const { poses, selected, view, run } = pane.scene();
  const present = [...poses.keys()];
  const perceiving = present.filter((person) => run.scenery.records.has(person));
  const people = perceiving.length ? perceiving : present;
  if (step < 0) people.reverse();
  const next = people.find((person) => !selected || (person - selected.stretch.person) * step > 0) ?? people[0];
  if (next !== undefined) state.select(run, next, view);
}

/** @param {State} state @param {Pane} pane @param {boolean} shift @returns {Record<string, () => void>} */
function keyActions(state, pane, shift) {
  const { colourings } = state;
  const layers = Object.values(state.layers).map((layer, index) => [index + 1, () => state.toggleLayer(layer)]);
  return {
    " ": () => state.togglePlay(),
    arrowleft: () => state.seek(state.time - (shift ? 10 : 1)),
    arrowright: () => state.seek(state.time + (shift ? 10 : 1)),
    arrowup: () => state.stepPace(1),
    arrowdown: () => state.stepPace(-1),
    ",": () => state.stepFrames(-1),
    ".": () => state.stepFrames(1),
    home: () => state.seek(state.start),
    end: () => state.seek(state.end),
    pageup: () => state.stepLevel(1),
    pagedown: () => state.stepLevel(-1),
    w: () => pan(state, pane, 0, KEY_PAN),
    a: () => pan(state, pane, KEY_PAN, 0),
    s: () => pan(state, pane, 0, -KEY_PAN),
    d: () => pan(state, pane, -KEY_PAN, 0),
    q: () => orbit(state, pane, KEY_PAN, 0),
    e: () => orbit(state, pane, -KEY_PAN, 0),
    v: () => chooseCamera(state, pane, CAMERAS[(CAMERAS.indexOf(state.camera) + 1) % CAMERAS.length]),
    "+": () => zoom(state, pane, 1.25),
    "=": () => zoom(state, pane, 1.25),
    "-": () => zoom(state, pane, 0.8),
    0: () => state.showEverything(),
    n: () => selectNext(state, pane, 1),
    p: () => selectNext(state, pane, -1),
    f: () => (state.isFollowing = Boolean(state.selected) && !state.isFollowing),
    escape: () => state.deselect(),
    c: () => (state.colouring = colourings[(colourings.indexOf(state.colouring) + 1) % colourings.length]),
    "?": showHelp,
    ...Object.fromEntries(layers),
  };
}

/** @param {State} state @param {Pane[]} panes */
export function listenToKeys(state, panes) {
  document.addEventListener("keydown", (event) => {
    const { target, key } = event;
    const isForControl = target instanceof HTMLSelectElement || (key === " " && target instanceof HTMLButtonElement);
    if (isForControl || event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]"))
      return;
    const pane = panes.find(({ run }) => run === state.selected?.run) ?? panes[0];
    const act = keyActions(state, pane, event.shiftKey)[key.toLowerCase()];
    if (!act) return;
    event.preventDefault();
    act();
    state.changed();
  });
}
