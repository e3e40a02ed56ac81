// The buttons, the time line and the legend.

import { byId, element, setText } from "./dom.js";
import { DENSITY_STOPS, TOP_DENSITY } from "./ground.js";
import { SightControls } from "./sight_controls.js";
import { CAMERAS, PLAYBACK_RATES } from "./state.js";
/** @import { Key } from "./colours.js" */
/** @import { State } from "./state.js" */

export class Controls {
  #state;
  #scrubber = /** @type {HTMLInputElement} */ (byId("scrubber"));
  #rate = /** @type {HTMLSelectElement} */ (byId("rate"));
  #level = /** @type {HTMLSelectElement} */ (byId("level"));
  /** @type {[HTMLButtonElement, () => boolean, () => boolean][]} */
  #toggles = [];
  #legendShown = "";
  #sight;

  /** @param {State} state @param {(camera: string) => void} chooseCamera */
  constructor(state, chooseCamera) {
    this.#state = state;
    this.#sight = new SightControls(state, this.#on.bind(this));
    this.#describeRuns();
    Object.assign(this.#scrubber, { min: state.start, max: state.end });
    this.#rate.append(...PLAYBACK_RATES.map((rate) => new Option(`${rate}×`, String(rate))));
    this.#on(this.#scrubber, "input", () => state.seek(this.#scrubber.valueAsNumber));
    this.#on(this.#rate, "change", () => (state.rate = Number(this.#rate.value)));
    this.#level.append(...state.levels.map((name) => new Option(name, name)).reverse());
    byId("levels").hidden = state.levels.length < 2;
    this.#on(this.#level, "change", () => state.showLevel(this.#level.value));
    this.#on(byId("play"), "click", () => state.togglePlay());
    this.#on(byId("fit"), "click", () => state.showEverything());
    this.#on(byId("follow"), "click", () => (state.isFollowing = !state.isFollowing));
    this.#on(byId("deselect"), "click", () => state.deselect());
    this.#on(byId("show-help"), "click", showHelp);
    for (const camera of CAMERAS) {
      const isEnabled = () => camera === "plan" || !state.lacksWebGl;
      const button = this.#addToggle("cameras", camera, () => state.camera === camera, isEnabled);
      this.#on(button, "click", () => chooseCamera(camera));
    }
    for (const colouring of state.colourings) {
      const button = this.#addToggle("colourings", colouring.name, () => state.colouring === colouring);
      this.#on(button, "click", () => (state.colouring = colouring));
    }
    for (const [name, layer] of Object.entries(state.layers)) {
      const button = this.#addToggle(
        "layers",
        name,
        () => layer.isOn && state.canShow(layer),
        () => state.canShow(layer),
      );
      this.#on(button, "click", () => state.toggleLayer(layer));
      if (!layer.isAvailable) button.title = `This replay has no ${name === "sight" ? "maps of sight" : name}`;
    }
  }

  /** @param {HTMLElement} target @param {string} type @param {() => void} act */
  #on(target, type, act) {
    target.addEventListener(type, (event) => {
      act();
      // After a click the space bar should play, not press the same button again.
      if (event instanceof MouseEvent && event.detail > 0) target.blur();
      this.#state.changed();
    });
  }

  /** @param {string} group @param {string} name @param {() => boolean} isOn */
  #addToggle(group, name, isOn, isEnabled = () => true) {
    const button = byId(group).appendChild(element("button", name));
    this.#toggles.push([button, isOn, isEnabled]);
    return button;
  }

  #describeRuns() {
    const { data, runs } = this.#state;
    if (data.title) byId("title").textContent = document.title = data.title;
    const people = runs[0].tracks.ids.length;
    const crowd = `${people.toLocaleString("en")} ${people === 1 ? "person" : "people"}`;
    byId("summary").textContent = runs.length > 1 ? `${runs.length} runs on one clock` : crowd;
    const notes = runs.flatMap(({ title, notes }) =>
      notes.map((note) => (runs.length > 1 ? `${title}: ${note}` : note)),
    );
    Object.assign(byId("notes"), { textContent: notes.join(" "), hidden: notes.length === 0 });
  }

  show() {
    const state = this.#state;
    this.#scrubber.valueAsNumber = state.time;
    if (this.#rate.value !== String(state.rate)) this.#rate.value = String(state.rate);
    if (this.#level.value !== state.level) this.#level.value = state.level;
    const end = state.end.toFixed(1);
    // Padded with figure spaces, so that the time line does not shift as digits are added.
    setText(byId("clock"), `${state.time.toFixed(1).padStart(end.length, "\u2007")} / ${end} s`);
    byId("play").setAttribute("aria-label", state.isPlaying ? "Pause" : "Play");
    for (const [button, isOn, isEnabled] of this.#toggles) {
      button.setAttribute("aria-pressed", String(isOn()));
      button.disabled = !isEnabled();
    }
    byId("no-webgl").hidden = !state.lacksWebGl;
    byId("message").hidden = !state.runs.some(({ tracks }) => tracks.isInJump(state.time));
    setText(byId("message"), "A jump in time: no frames are stored here.");

    const density = { label: "0", colours: DENSITY_STOPS, end: `${TOP_DENSITY} people/m²` };
    const keys = [...state.colouring.keys, ...(state.layers.density.isOn && state.camera === "plan" ? [density] : [])];
    keys.push(...this.#sight.show());
    const legend = JSON.stringify(keys);
    if (legend !== this.#legendShown) byId("legend").replaceChildren(...keys.map(legendEntry));
    this.#legendShown = legend;
  }
}

export function showHelp() {
  /** @type {HTMLDialogElement} */ (byId("help")).showModal();
}

/** @param {Key} key */
function legendEntry({ label, colours, end }) {
  const swatch = element("i");
  if (end === undefined) {
    swatch.style.background = colours[0];
    return element("span", swatch, label);
  }
  swatch.className = "ramp";
  swatch.style.background = `linear-gradient(to right, ${colours.join(", ")})`;
  return element("span", label, swatch, end);
}
