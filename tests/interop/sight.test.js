// Maps of sight, knowledge, smoke and heights in the replay and in glTF, on sight.toml. Started by ./run.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { canvas, drawn, picture, press, seek, shows, testPage } from "./browser.js";

const { RUNS } = process.env;
const file = `${RUNS}/sight.html`;

/** Keeps the transform from metres to pixels, and the corners of each draw call of the building. */
function spy() {
  const { setTransform } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.setTransform = function (...numbers) {
    if (numbers[3] < 0) window.toPixels = numbers;
    setTransform.apply(this, numbers);
  };
  const { clear, drawArrays } = WebGL2RenderingContext.prototype;
  WebGL2RenderingContext.prototype.clear = function (mask) {
    window.corners = [];
    clear.call(this, mask);
  };
  WebGL2RenderingContext.prototype.drawArrays = function (mode, first, count) {
    window.corners.push(count);
    drawArrays.call(this, mode, first, count);
  };
}

/** Red, green and blue at a place on the plan. */
async function colourAt(page, place) {
  await drawn(page);
  return canvas(page).evaluate((element, place) => {
    const { origin } = JSON.parse(document.getElementById("data").textContent).runs[0];
    const { x, y } = new DOMMatrix(window.toPixels).transformPoint({
      x: place[0] - origin[0],
      y: place[1] - origin[1],
    });
    const copy = new OffscreenCanvas(1, 1).getContext("2d");
    copy.drawImage(element, -Math.floor(x), -Math.floor(y));
    return [...copy.getImageData(0, 0, 1, 1).data.slice(0, 3)];
  }, place);
}

async function hueAt(page, place) {
  const [red, green, blue] = await colourAt(page, place);
  if (Math.max(red, green, blue) - Math.min(red, green, blue) < 20) return "none";
  return ["warm", "green", "blue"][[red, green, blue].indexOf(Math.max(red, green, blue))];
}

const testSight = (name, body, viewport) => testPage(name, file, body, { viewport, script: spy });

testSight("the map of a sign follows the eye, the crowd and the smoke", async (page) => {
  const [open, behindPerson, behindCounter, behindGlass] = [
    [8.2, 7.2],
    [7.2, 5.2],
    [11.7, 1.2],
    [13.2, 7.7],
  ];
  const hues = () => Promise.all([open, behindPerson, behindCounter, behindGlass].map((place) => hueAt(page, place)));
  assert.deepEqual(await hues(), ["none", "none", "none", "none"]);
  await press(page, "7");
  await page.selectOption("#sight-target", { label: "sign: west" });
  assert.deepEqual(await hues(), ["green", "warm", "none", "green"]);
  await page.selectOption("#sight-eye", { label: "adult, 1.7 m" });
  assert.deepEqual(await hues(), ["green", "warm", "green", "green"]);
  await seek(page, 11.5);
  await shows(page, "#sight-time", "as of 11.0 s");
  assert.equal(await hueAt(page, open), "warm");
  await seek(page, 0);
  await page.click("#sight-crowd");
  assert.deepEqual(await hues(), ["green", "green", "green", "green"]);
});

testSight("low obstacles and glass differ from walls and come and go, and smoke thickens", async (page) => {
  assert.deepEqual([await hueAt(page, [10.5, 0.5]), await hueAt(page, [12.15, 7])], ["warm", "blue"]);
  const [boxes, lightness] = [[], []];
  for (const time of [1, 3, 5, 7, 9, 11]) {
    await seek(page, time);
    boxes.push((await hueAt(page, [3.2, 1.1])) === "warm");
    lightness.push((await colourAt(page, [1, 1]))[0]);
  }
  assert.deepEqual(boxes, [false, true, false, false, false, false]);
  const [, , clear, thin, thicker, thickest] = lightness;
  assert.ok(clear === 255 && clear > thin && thin > thicker && thicker > thickest, `${lightness}`);
});

testSight("the panel says what somebody knows by now, and how", async (page) => {
  await seek(page, 1);
  await press(page, "n");
  await shows(page, "#facts", "1.10 m");
  await seek(page, 0.5);
  await shows(page, "#lessons", /^Exit “main” from the start$/);
  await seek(page, 12);
  await shows(page, "#lessons", /Exit “<b>side” from the sign “west”, at \d\.\d s$/);
  await seek(page, 8);
  await press(page, "n");
  await shows(page, "#lessons", "Every exit.");
  await shows(page, "#facts", "Visibility3.6 m");
});

testSight(
  "in 3D, glass and smoke are drawn over the rest, and smoke closes in on the eyes",
  async (page) => {
    const corners = async (time) => {
      await seek(page, time);
      return page.evaluate(() => window.corners);
    };
    await press(page, "v");
    const [first, withBox, withSmoke] = [await corners(1), await corners(3), await corners(7)];
    assert.deepEqual([first.length, withBox[0] - first[0], withSmoke.length], [2, 30, 3]);
    await seek(page, 0);
    await press(page, "v");
    const clear = await picture(page);
    await seek(page, 11);
    assert.ok((await picture(page)) !== clear);
  },
  { width: 760, height: 480 },
);

testPage("a run without any of this offers none of it", `${RUNS}/run.html`, async (page) => {
  await press(page, "7", "n");
  await page.locator("#facts dt").first().waitFor();
  assert.ok(await page.getByRole("button", { name: "sight", exact: true }).isDisabled());
  assert.ok((await page.locator("#sight").isHidden()) && (await page.locator("#knowledge").isHidden()));
});

test("glTF has people, obstacles and signs at their heights, and glass that shows what is behind", () => {
  const bytes = readFileSync(`${RUNS}/sight.glb`);
  const { nodes, meshes, accessors, materials } = JSON.parse(bytes.subarray(20, 20 + bytes.readUInt32LE(12)));
  const named = (name) => nodes.find((node) => node.name === name);
  const primitive = (material) => meshes[named(`building ${material}`).mesh].primitives[0];
  const span = (material) =>
    ["min", "max"].map((end) => accessors[primitive(material).attributes.POSITION][end][1].toFixed(2));
  assert.deepEqual(["obstacle", "sign", "glass"].map(span), [
    ["0.00", "1.40"],
    ["1.40", "1.60"],
    ["0.00", "2.98"],
  ]);
  assert.equal(materials[primitive("glass").material].alphaMode, "BLEND");
  assert.deepEqual(
    [1, 2].map((id) => (named(`Person ${id}`).scale[1] * 1.7).toFixed(2)),
    [((1.1 * 1.7) / 1.3).toFixed(2), "2.00"],
  );
});
