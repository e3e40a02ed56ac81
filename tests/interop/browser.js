// What the tests of the replay page share.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM || undefined,
  args: ["--enable-unsafe-swiftshader"],
});
after(() => browser.close());

/** A test on a paused page, which also fails on any console message, error or request. */
export function testPage(name, file, body, { viewport = { width: 1200, height: 760 }, script } = {}) {
  test(name, async () => {
    const page = await browser.newPage({ viewport, reducedMotion: "reduce" });
    const url = pathToFileURL(file).href;
    const complaints = [];
    // Without a GPU, Chromium remarks on its own copy from one canvas to another.
    page.on("console", (message) => /GPU stall/.test(message.text()) || complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("request", (request) => request.url() === url || complaints.push(request.url()));
    if (script) await page.addInitScript(script);
    await page.goto(url);
    await page.locator("#message").waitFor({ state: "hidden" });
    await body(page);
    assert.deepEqual(complaints, []);
    await page.close();
  });
}

export const drawn = (page) =>
  page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
export const shows = (page, selector, text) => page.locator(selector).filter({ hasText: text }).first().waitFor();
export const canvas = (page, index = 0) => page.locator(".pane canvas").nth(index);

export async function picture(page, index = 0) {
  await drawn(page);
  return canvas(page, index).evaluate((element) => element.toDataURL());
}

export async function clock(page) {
  await drawn(page);
  return parseFloat(await page.textContent("#clock"));
}

export async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

export async function seek(page, time) {
  await page.locator("#scrubber").fill(String(time));
  await drawn(page);
}
