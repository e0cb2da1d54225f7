// What the page says of a record, with the phrases that come in its run.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { inflateSync } from "node:zlib";

import { Run } from "../../run/run.js";
import { build } from "../programs.js";

const HOUR = 1e9;
const HEADER = { format: "holdup-trace", version: 1, model: "m", seed: 1, replication: 0 };
const CALENDAR = { start: "2027-03-01 06:00", unit_seconds: 3600 };
const LINK = { kind: "links", from: "a", port: "p", to: "b", inbox: "in", delay: HOUR / 2 };

/** The run of a trace with these records. @param {object[]} records */
function runOf(records) {
  const folder = mkdtempSync(join(tmpdir(), "holdup-"));
  const [trace, page] = ["m.jsonl", "m.html"].map((it) => join(folder, it));
  const lines = [{ ...HEADER, ...CALENDAR }, ...records.map((it) => ({ time: 0, event: 0, ...it }))];
  writeFileSync(trace, lines.map((it) => `${JSON.stringify(it)}\n`).join(""));
  execFileSync(build("holdup"), ["trace", "view", trace], { stdio: "pipe" });
  const packed = readFileSync(page, "utf8").match(/id="holdup-run">([^<]*)/)[1];
  rmSync(folder, { recursive: true });
  const run = new Run();
  run.append(inflateSync(Buffer.from(packed, "base64")));
  return run;
}

test("a record has the first phrase that applies, with a date for what is due", () => {
  const cases = [
    [{ kind: "places", entity: "a", x: 1, y: 2 }, "places a at 1, 2"],
    [{ kind: "places", entity: "a", x: 1, y: 2, z: 0 }, "places a at 1, 2, 0"],
    [{ ...LINK, up: true }, "links a.p to b.in with delay 0.5"],
    [{ ...LINK, up: false }, "breaks a.p"],
    [{ kind: "waits", process: "p#0", on: "time", due: 4 * HOUR }, "holds until 2027-03-01 10:00"],
    [{ kind: "event", cause: "action" }, "a scheduled action runs"],
    [{ kind: "breakpoint", at: "m.rs:7" }, "reaches the breakpoint at m.rs:7"],
    [{ kind: "notes", text: "{kind}" }, 'notes "{kind}"'],
    [{ kind: "closes", ending: "failed", error: { message: "bang" } }, "the run fails: bang"],
  ];
  const run = runOf(cases.map(([record]) => record));
  cases.forEach(([, words], row) => assert.equal(run.line(row).text, words));
  assert.equal(run.phrase({ kind: "waits", on: "time", due: Infinity }), "holds for ever");
});
