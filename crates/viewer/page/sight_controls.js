// The choices of the layer that maps where signs and exits can be seen from.

import { byId, setText } from "./dom.js";
import { SIGHT_COLOURS } from "./visibility.js";
/** @import { Key } from "./colours.js" */
/** @import { State } from "./state.js" */

export class SightControls {
  #state;

  /** @param {State} state @param {(target: HTMLElement, type: string, act: () => void) => void} on */
  constructor(state, on) {
    this.#state = state;
    const [{ sight }, { levels, scenery }] = [state, state.runs[0]];
    const [target, eye] = ["sight-target", "sight-eye"].map((id) => /** @type {HTMLSelectElement} */ (byId(id)));
    const options = scenery.visibility.grids.map(({ feature }) => {
      const { kind, name, level } = scenery.features[feature];
      return new Option(`${kind}: ${name}${levels.length > 1 ? ` (${levels[level].name})` : ""}`, String(feature));
    });
    target.append(new Option("any sign or exit", ""), ...options);
    eye.append(...scenery.visibility.eyes.map((name) => new Option(name)));
    on(target, "change", () => {
      sight.feature = target.value ? Number(target.value) : undefined;
      state.showLevel(levels[scenery.features[sight.feature ?? -1]?.level]?.name);
    });
    on(eye, "change", () => (sight.eye = eye.selectedIndex));
    on(byId("sight-crowd"), "click", () => (sight.withCrowd = !sight.withCrowd));
  }

  /** @returns {Key[]} What the legend should have. */
  show() {
    const { layers, sight, runs, time } = this.#state;
    const isShown = layers.sight.isOn && this.#state.canShow(layers.sight);
    byId("sight").hidden = !isShown;
    if (!isShown) return [];
    byId("sight-crowd").setAttribute("aria-pressed", String(sight.withCrowd));
    setText(byId("sight-time"), `as of ${runs[0].scenery.visibility.momentAt(time).time.toFixed(1)} s`);
    const [, hidden, seen] = SIGHT_COLOURS.map(([red, green, blue]) => [`rgb(${red} ${green} ${blue} / 50%)`]);
    const keys = [
      { label: "seen from here", colours: seen },
      { label: "hidden by people or smoke", colours: hidden },
    ];
    return keys.slice(0, sight.withCrowd ? 2 : 1);
  }
}
