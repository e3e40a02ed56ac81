// The replay's 3D view in headless Chromium. WebGL runs in software there, so pictures are small and few.
// Started by ./run.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { canvas, drawn, picture, press, seek, shows, testPage } from "./browser.js";

const { RUNS, SHOWCASE } = process.env;
const storeys = `${SHOWCASE}/storeys.html`;
const viewport = { width: 760, height: 480 };

/** Keeps the latest picture's draw calls, each as its corners and its instances, and the context. */
function spy() {
  const gl = WebGL2RenderingContext.prototype;
  const listen = (name, hear) => {
    const original = gl[name];
    gl[name] = function (...args) {
      window.gl = this;
      hear(args);
      return original.apply(this, args);
    };
  };
  listen("clear", () => (window.calls = []));
  listen("drawArrays", ([, , corners]) => window.calls.push({ corners }));
  listen("drawElements", ([, corners]) => window.calls.push({ corners }));
  listen("drawArraysInstanced", ([, , corners]) => window.calls.push({ corners }));
  listen("drawElementsInstanced", ([, corners, , , figures]) => window.calls.push({ corners, figures }));
}

const test3D = (name, file, body) => testPage(name, file, body, { viewport, script: spy });
const view = (page, name) => page.getByRole("button", { name, exact: true });
const isChosen = async (page, name) => (await view(page, name).getAttribute("aria-pressed")) === "true";

async function calls(page) {
  await drawn(page);
  return page.evaluate(() => window.calls);
}

/** How many are drawn with each mesh: the figures from the finest, and then the wheelchair. */
const figures = async (page) => (await calls(page)).flatMap(({ figures }) => figures ?? []);
const sum = (numbers) => numbers.reduce((a, b) => a + b);

/** The share of the picture that has the blue of the first crowd's shirts. */
async function blueShare(page) {
  await drawn(page);
  return canvas(page).evaluate((element) => {
    const copy = new OffscreenCanvas(element.width, element.height).getContext("2d");
    copy.drawImage(element, 0, 0);
    const { data } = copy.getImageData(0, 0, element.width, element.height);
    let blue = 0;
    for (let at = 0; at < data.length; at += 4) blue += data[at + 2] > data[at] + 100;
    return blue / (data.length / 4);
  });
}

test3D("the camera orbits, pans and zooms, and people move", storeys, async (page) => {
  let before = await picture(page);
  const changes = async (what) => {
    const now = await picture(page);
    assert.ok(now !== before, what);
    before = now;
  };
  await view(page, "3D").click();
  await changes("3D");
  assert.equal(sum(await figures(page)), 10, "all but the one upstairs");
  await page.mouse.move(200, 250);
  await page.mouse.down();
  await page.mouse.move(260, 270);
  await page.mouse.up();
  await changes("drag");
  for (const key of ["q", "w", "+", "ArrowRight", "0", "PageUp"]) {
    await press(page, key);
    await changes(key);
  }
  assert.equal(sum(await figures(page)), 11);
});

test3D("a click picks a figure, who is followed up the stair and looked through", storeys, async (page) => {
  await press(page, "v", "n");
  await drawn(page);
  await press(page, "Escape");
  await drawn(page);
  await canvas(page).click();
  await shows(page, "#person", /^Person 1$/);
  await seek(page, 15);
  assert.equal(await page.inputValue("#level"), "<b>first");
  assert.ok((await figures(page))[0] >= 1 && (await blueShare(page)) > 0.004, "a figure from close by");

  // The second in the queue has the back of the first before their eyes, and later an empty place.
  await press(page, "Home", "p", "p");
  await shows(page, "#person", /^Person 10$/);
  await view(page, "eyes").click();
  const behind = await blueShare(page);
  await seek(page, 11);
  assert.ok(behind > 0.03 && (await blueShare(page)) < behind / 2);
  await press(page, "Escape");
  await drawn(page);
  assert.ok(await isChosen(page, "3D"));
});

test3D("a person's view is beside the image that they steer by", `${RUNS}/run.html`, async (page) => {
  await view(page, "eyes").click();
  await page.locator("#panorama").waitFor();
  assert.ok((await isChosen(page, "eyes")) && sum(await figures(page)) > 5);
});

test3D("draw calls do not grow with the crowd, and far figures are simpler", `${RUNS}/thousand.html`, async (page) => {
  await press(page, "v");
  const [many, far] = [await calls(page), await figures(page)];
  assert.ok(sum(far) > 900 && far[0] === 0, `${far}`);
  await press(page, "n", "v");
  const [near, , distant] = await figures(page);
  assert.ok(near + distant < 1000 && (await calls(page)).length === many.length);
  const meshes = many.filter((call) => "figures" in call).map(({ corners }) => corners);
  assert.ok(meshes[0] > 2 * meshes[1] && meshes[1] > 10 * meshes[2], `${meshes}`);
  assert.equal(many.length, 6);
});

test3D("a wheelchair is drawn for its user alone", `${RUNS}/sight.html`, async (page) => {
  await press(page, "v");
  await seek(page, 2);
  const [near, middle, far, chairs] = await figures(page);
  assert.deepEqual([near + middle, far, chairs], [2, 0, 1]);
});

test3D("a recording with nothing but positions walks", `${RUNS}/recording.html`, async (page) => {
  await press(page, "v");
  await seek(page, 3);
  assert.equal((await calls(page)).length, 6);
  assert.equal(sum(await figures(page)), 40);
  await press(page, "n", "n");
  assert.ok((await figures(page))[0] > 0);
});

test3D("runs side by side share the 3D camera, also across a jump", `${SHOWCASE}/compare.html`, async (page) => {
  await press(page, "v");
  assert.ok((await blueShare(page)) > 0);
  await seek(page, 6);
  assert.ok((await picture(page, 0)) !== (await picture(page, 1)));
  await seek(page, 9);
  assert.equal(sum(await figures(page)), 40);
});

test3D("a lost context falls back to the plan, and 3D can be had again", storeys, async (page) => {
  const plan = await picture(page);
  await press(page, "v");
  const first = await picture(page);
  await page.evaluate(() => window.gl.getExtension("WEBGL_lose_context").loseContext());
  await page.locator('#cameras [aria-pressed="true"]', { hasText: "plan" }).waitFor();
  assert.ok((await picture(page)) === plan);
  await press(page, "v");
  assert.ok((await picture(page)) === first);
});

function withoutWebGl() {
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (kind) {
    return kind === "2d" ? getContext.call(this, kind) : null;
  };
}

testPage(
  "without WebGL the page says so and keeps to the plan",
  storeys,
  async (page) => {
    await view(page, "3D").click();
    await shows(page, "#no-webgl", "needs WebGL 2");
    assert.ok((await isChosen(page, "plan")) && (await view(page, "3D").isDisabled()) && (await blueShare(page)) > 0);
  },
  { viewport, script: withoutWebGl },
);

test("all of the page's code and its figures take under 300 kB", () => {
  const page = readFileSync(storeys, "utf8");
  const { runs } = JSON.parse(page.match(/id="data">(.*)<\/script>/)[1]);
  assert.ok(Buffer.byteLength(page) - JSON.stringify(runs).length < 300e3);
});
