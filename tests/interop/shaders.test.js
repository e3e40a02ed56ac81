// The GPU back end's shaders, given to a second compiler: Chromium's. Started by ./run.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const { RUNS, SHADERS, CHROMIUM } = process.env;

/** What the compiler says of each source. */
async function compile(sources) {
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  const reports = await Promise.all(sources.map((code) => device.createShaderModule({ code }).getCompilationInfo()));
  return reports.map(({ messages }) => messages.map(({ lineNum, message }) => `${lineNum}: ${message}`));
}

test("Chromium accepts every shader, and refuses a barrier that some invocations skip", async (context) => {
  const args = ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader", "--enable-unsafe-swiftshader"];
  const browser = await chromium.launch({ executablePath: CHROMIUM || undefined, args });
  context.after(() => browser.close());
  const page = await browser.newPage();
  // WebGPU is offered to files, and not to a blank page.
  await page.goto(pathToFileURL(`${RUNS}/recording.html`).href);
  const names = readdirSync(SHADERS);
  const skipped = "var<private> v: u32; @compute @workgroup_size(1) fn f() { if v > 0 { workgroupBarrier(); } }";
  const sources = [skipped, ...names.map((name) => readFileSync(`${SHADERS}/${name}`, "utf8"))];
  const [refusal, ...messages] = await page.evaluate(compile, sources);
  assert.match(refusal[0], /uniform/);
  assert.ok(names.length > 0);
  names.forEach((name, index) => assert.deepEqual(messages[index], [], name));
});
