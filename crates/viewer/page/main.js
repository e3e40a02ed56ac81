// Unpacks the data, builds the page, and draws it whenever something has changed.

import { readTheme } from "./colours.js";
import { Controls } from "./controls.js";
import { byId } from "./dom.js";
import { chooseCamera, listenToKeys, listenToPointer } from "./input.js";
import { showInspector } from "./inspector.js";
import { Pane } from "./pane.js";
import { Run } from "./run.js";
import { State } from "./state.js";
import { fromBase64, unpackerOf } from "./unpacker.js";
import { Figure } from "./view3d/figure.js";
/** @import { PageData } from "./run.js" */

/** A tab that was hidden goes on where it was, by counting no more than this many seconds between drawings. */
const LONGEST_TICK = 0.25;

/** The number of columns in which the runs come out largest. @param {State} state @param {HTMLElement} grid */
function bestColumns({ runs, bounds }, grid) {
  /** @param {number} columns */
  const scale = (columns) =>
    Math.min(
      grid.clientWidth / columns / bounds.width,
      grid.clientHeight / Math.ceil(runs.length / columns) / bounds.height,
    );
  return runs.map((_, index) => index + 1).reduce((best, columns) => (scale(columns) > scale(best) ? columns : best));
}

/** @param {State} state @param {() => void} draw */
function drawOnDemand(state, draw) {
  let isRequested = false;
  /** @type {number | undefined} */
  let playedUntil;
  state.changed = () => {
    if (isRequested) return;
    isRequested = true;
    requestAnimationFrame((now) => {
      isRequested = false;
      if (state.isPlaying) state.advance(Math.min(LONGEST_TICK, (now - (playedUntil ?? now)) / 1000));
      playedUntil = state.isPlaying ? now : undefined;
      draw();
      if (state.isPlaying) state.changed();
    });
  };
}

async function start() {
  /** @type {PageData} */
  const data = JSON.parse(byId("data").textContent ?? "");
  const runs = await Promise.all(data.runs.map((run) => Run.unpack(run, data.runs[0].origin)));
  const state = new State(data, runs, new Figure(await unpackerOf(fromBase64(data.figure))));
  const panes = state.runs.map((run) => new Pane(state, run));
  const controls = new Controls(state, (camera) => chooseCamera(state, panes[0], camera));
  const grid = byId("panes");
  grid.append(...panes.map((pane) => pane.element));

  drawOnDemand(state, () => {
    state.followLevel();
    byId("inspector").hidden = !state.selected;
    const inspected = panes.map((pane) => pane.draw()).find(({ run }) => run === state.selected?.run);
    if (inspected) showInspector(inspected);
    controls.show();
  });
  for (const pane of panes) listenToPointer(state, pane);
  listenToKeys(state, panes);
  new ResizeObserver(() => {
    grid.style.gridTemplateColumns = `repeat(${bestColumns(state, grid)}, 1fr)`;
    state.changed();
  }).observe(grid);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
    state.theme = readTheme();
    state.changed();
  });
}

start().catch((error) => {
  byId("message").textContent = `This replay cannot be shown: ${error.message}`;
  throw error;
});
