// The replay page in headless Chromium, on real runs and on the `showcase` example, whose every place is known.
// Started by ./run.

import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { canvas, clock, drawn, picture, press, seek, shows, testPage } from "./browser.js";

const { RUNS, SHOWCASE } = process.env;
const small = `${SHOWCASE}/run.html`;

testPage("plays, pauses and stops at the end", small, async (page) => {
  const first = await picture(page);
  await page.click("#play");
  await page.waitForFunction(() => document.getElementById("scrubber").valueAsNumber > 0.3);
  await press(page, "Space");
  const paused = await clock(page);
  assert.ok((await picture(page)) !== first);
  assert.equal(await clock(page), paused);

  await page.selectOption("#rate", "32");
  await page.click("#play");
  await shows(page, "#clock", "12.0 / 12.0 s");
  assert.equal(await page.getAttribute("#play", "aria-label"), "Play");
});

testPage("scrubs by mouse and keyboard", small, async (page) => {
  await page.click("#scrubber");
  assert.ok(Math.abs((await clock(page)) - 6) < 0.2);
  await press(page, "Home", "ArrowRight", "ArrowRight", "ArrowLeft", ".", ".", ",");
  assert.equal(await clock(page), 1.1);
  await press(page, "End");
  assert.equal(await clock(page), 12);
});

testPage("a click selects a person and shows what they perceive", small, async (page) => {
  await canvas(page).click();
  await shows(page, "#person", /^Person 1$/);
  await shows(page, "#facts", "395000.00, 5268000.00");
  await shows(page, "#facts", "person 2");
  await page.locator("#panorama").waitFor();
  const colours = await page.locator("#panorama").evaluate((element) => {
    const { data } = element.getContext("2d").getImageData(0, 0, element.width, element.height);
    return new Set(new Uint32Array(data.buffer)).size;
  });
  assert.ok(colours > 2, "floor, wall and people");
  await press(page, "ArrowRight", ".");
  await shows(page, "#record-note", "as of 1.0 s");
  await press(page, "Escape");
  await page.locator("#inspector").waitFor({ state: "hidden" });
});

testPage("the camera follows the selected person", small, async (page) => {
  await press(page, "End");
  await press(page, "n", "n");
  await shows(page, "#person", /^Person 2$/);
  await press(page, "Home");
  await drawn(page);
  await press(page, "Escape");
  await drawn(page);
  await canvas(page).click();
  await shows(page, "#person", /^Person 2$/);
});

testPage("every layer, colouring and camera move changes the picture", small, async (page) => {
  await press(page, "ArrowRight", "ArrowRight");
  let before = await picture(page);
  const changes = async (what) => {
    const now = await picture(page);
    assert.ok(now !== before, what);
    before = now;
  };
  for (const name of ["trails", "routes", "density", "groups", "fog", "direction", "speed", "activity", "crowd"]) {
    await page.getByRole("button", { name, exact: true }).click();
    await changes(name);
  }
  const whole = before;
  await page.mouse.move(300, 300);
  await page.mouse.wheel(0, -300);
  await changes("wheel");
  await page.mouse.down();
  await page.mouse.move(400, 350, { steps: 3 });
  await page.mouse.up();
  await changes("drag");
  for (const key of ["+", "-", "w", "a", "s", "d", "0"]) {
    await press(page, key);
    await changes(key);
  }
  assert.ok(before === whole, "0 shows everything again");
});

testPage("a real run plays, scrubs and selects, and its names stay text", `${RUNS}/run.html`, async (page) => {
  assert.deepEqual(await page.locator("#legend span").allTextContents(), ["</script><b>", "=1+1"]);
  const first = await picture(page);
  await page.click("#play");
  await page.waitForFunction(() => document.getElementById("scrubber").valueAsNumber > 0.3);
  await press(page, "Space");
  assert.ok((await picture(page)) !== first);
  await page.click("#scrubber");
  assert.ok(Math.abs((await clock(page)) - 6) < 0.2);
  await canvas(page).click();
  await shows(page, "#person", /^Person 1$/);
  await shows(page, "#facts", "</script><b>");
  await page.locator("#panorama").waitFor();
  assert.equal(await page.locator("b").count(), 0);
});

testPage("runs side by side share a clock, and a jump is announced", `${SHOWCASE}/compare.html`, async (page) => {
  assert.deepEqual(await page.locator(".pane .card").allTextContents(), [
    "Every frame · 40 present",
    "With a jump · 40 present",
  ]);
  await press(page, "Shift+ArrowRight", "1");
  assert.ok((await picture(page, 0)) === (await picture(page, 1)), "the same after the jump");
  await page.click("#scrubber");
  await shows(page, "#message", "jump in time");
  assert.ok((await picture(page, 0)) !== (await picture(page, 1)), "different inside it");
  await press(page, "n");
  await shows(page, "#record-note", "No perception is stored");
});

testPage(
  "1,000 people for two minutes fit in 15 MB, with a note on thinning",
  `${RUNS}/thousand.html`,
  async (page) => {
    assert.ok(statSync(`${RUNS}/thousand.html`).size < 15e6);
    await shows(page, "#notes", "Perception and routes are kept for one person in");
    await press(page, "End", "n");
    await shows(page, ".pane .card", "1,000 present");
    await page.locator("#panorama").waitFor();
  },
);

const storeys = `${SHOWCASE}/storeys.html`;

/** The texts that the next drawing puts on the canvas. */
function namesDrawn(page) {
  return page.evaluate(async () => {
    const texts = [];
    CanvasRenderingContext2D.prototype.strokeText = (text) => texts.push(text);
    document.getElementById("fit").click();
    await new Promise((done) => requestAnimationFrame(done));
    return [...new Set(texts)].sort();
  });
}

testPage("each level has its own plan, features and people, and a flight is on both", storeys, async (page) => {
  assert.deepEqual(await page.locator("#level option").allTextContents(), ["<b>first", "ground"]);
  assert.deepEqual(await namesDrawn(page), ["escalator", "gate", "lift", "main", "stair", "tickets", "way out"]);
  await shows(page, ".pane .card", "11 present, 10 on this level");
  await press(page, "PageUp");
  assert.deepEqual(await namesDrawn(page), ["escalator", "haze: visibility 8 m", "lift", "lounge", "stair"]);
  await shows(page, ".pane .card", "11 present, 1 on this level");
  // Two are on the stair and one on the escalator, and the lift has not left.
  await seek(page, 5);
  await shows(page, ".pane .card", "11 present, 3 on this level");
  await page.selectOption("#level", "ground");
  await shows(page, ".pane .card", "11 present, 11 on this level");
});

testPage("a level's plan changes on that level alone", storeys, async (page) => {
  // The kiosk that opens upstairs covers the middle of the picture, where nobody walks.
  const middle = async (time) => {
    await seek(page, time);
    return canvas(page).evaluate((element) => {
      const pixel = new OffscreenCanvas(1, 1).getContext("2d");
      pixel.drawImage(element, -element.width / 2, -element.height / 2);
      return pixel.getImageData(0, 0, 1, 1).data.join();
    });
  };
  assert.equal(await middle(0), await middle(20));
  await press(page, "PageUp");
  assert.notEqual(await middle(0), await middle(20));
});

testPage("the level follows the selected person, who may be riding", storeys, async (page) => {
  await press(page, "n", "n", "n");
  await seek(page, 5);
  await shows(page, "#facts", "riding");
  assert.equal(await page.inputValue("#level"), "ground");
  await seek(page, 20);
  assert.equal(await page.inputValue("#level"), "<b>first");
  await shows(page, "#facts", "<b>first, at 3.00 m");
  await press(page, "PageDown");
  await drawn(page);
  assert.equal(await page.inputValue("#level"), "ground");
});

testPage("a run on one floor has its features and no level switch", small, async (page) => {
  assert.deepEqual(await namesDrawn(page), ["east gate"]);
  assert.ok(await page.locator("#levels").isHidden());
});
