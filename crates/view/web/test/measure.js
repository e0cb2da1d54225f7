// Times the opening of a replay page, the frames of a scrub from its start to its end, and playback
// from its middle:
//
//     node test/measure.js PAGE.html [VIEWS]

import { execSync } from "node:child_process";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const FRAMES = 200;
const PLAY_SECONDS = 5;
const views = process.argv[3] ? `#views=${process.argv[3]}` : "";

const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu"] });
try {
  const page = await browser.newPage();
  page.on("pageerror", (error) => console.error(error));
  await page.goto(pathToFileURL(process.argv[2]).href + views, { waitUntil: "commit" });
  await page.waitForSelector('body[aria-busy="false"]');
  const { opened, frames } = await page.evaluate(async (count) => {
    const opened = performance.now();
    const scrubber = document.getElementById("scrubber");
    const frames = [];
    for (let frame = 1; frame <= count; frame++) {
      const start = performance.now();
      scrubber.value = (scrubber.max * frame) / count;
      scrubber.dispatchEvent(new Event("input", { bubbles: true }));
      await new Promise(requestAnimationFrame);
      frames.push(performance.now() - start);
    }
    return { opened, frames: frames.sort((a, b) => a - b) };
  }, FRAMES);
  const [median, slow] = [0.5, 0.95].map((share) => frames[share * FRAMES].toFixed(0));
  console.log(`opened in ${opened.toFixed(0)} ms`);
  console.log(`scrubbed to event ${await page.inputValue("#event")}`);
  console.log(`a frame took ${median} ms (median), ${slow} ms (95th percentile)`);
  await page.fill("#time", String(Number(await page.inputValue("#time")) / 2));
  await page.press("#time", "Enter");
  await page.getByRole("button", { name: "Play", exact: true }).click();
  const played = await page.evaluate(async (seconds) => {
    let frames = 0;
    for (const end = performance.now() + seconds * 1000; performance.now() < end; frames++) {
      await new Promise(requestAnimationFrame);
    }
    return frames;
  }, PLAY_SECONDS);
  console.log(`played to time ${await page.inputValue("#time")} at ${played / PLAY_SECONDS} frames a second`);
} finally {
  await browser.close();
}
