// The arithmetic behind the charts, against answers worked by hand or by brute force.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { bands } from "../charts/bands.js";
import { Bins, roundEdges } from "../charts/bins.js";
import { INSTRUMENTS, NOTE_SECONDS, PITCHES } from "../charts/orchestra.js";
import { Scale, tickLabel } from "../charts/frame/scale.js";
import { Series } from "../charts/series.js";
import { TIMBRES } from "../charts/sound.js";
import { Span } from "../charts/frame/span.js";
import { bisect } from "../run/column.js";

/** @template T @param {[number, T][]} changes */
function trackOf(changes) {
  const track = {
    reads: 0,
    length: changes.length,
    time: (/** @type {number} */ index) => (track.reads++, changes[index][0]),
    value: (/** @type {number} */ index) => changes[index][1],
    indexAtTime: (/** @type {number} */ time) => bisect(changes.length, (it) => track.time(it) <= time) - 1,
  };
  return track;
}

/** @param {boolean} lasting @param {[number, number | string][]} changes */
function seriesFrom(lasting, changes) {
  const series = new Series(lasting);
  series.catchUp(trackOf(changes));
  return series;
}

test("ticks are round, and their labels lose nothing", () => {
  assert.deepEqual(new Scale(0.05, 0.45, 0, 400).ticks(80), [0.1, 0.2, 0.3, 0.4]);
  assert.deepEqual(new Scale(0, 2, 400, 0).ticks(10, 1), [0, 1, 2]);
  assert.deepEqual([0.3, 2500, 20_000, 3e6, 1_000_001].map(tickLabel), ["0.3", "2500", "20k", "3M", "1000001"]);
});

test("zooming keeps the time under the pointer, and never leaves the run", () => {
  const span = new Span();
  span.bound(0, 100, Infinity);
  span.zoom(4, 40);
  assert.deepEqual([span.from, span.to], [30, 55]);
  span.pan(1000);
  assert.deepEqual([span.from, span.to], [75, 100]);
  span.follow(50);
  assert.deepEqual([span.from, span.to], [27.5, 52.5]);
  span.zoom(0.01, 40);
  span.bound(0, 300, 10);
  assert.deepEqual([span.from, span.to], [0, 300]);
});

test("bands leave out a state that lasts no time, and begin with the first state", () => {
  const track = trackOf([[1, "a"], [3, "b"], [3, "a"], [5, "c"], [5, "b"], [20, "c"]]);
  assert.deepEqual(bands(track, new Scale(0, 8, 0, 80)), [
    { state: "a", left: 10, right: 50 },
    { state: "b", left: 50, right: 80 },
  ]);
});

test("a row of a million changes is drawn from a few thousand", () => {
  const track = trackOf(Array.from({ length: 1e6 }, (_, time) => [time, time < 250_000 ? "early" : "late"]));
  assert.deepEqual(bands(track, new Scale(0, 1e6, 0, 1000)), [
    { state: "early", left: 0, right: 250 },
    { state: "late", left: 250, right: 1000 },
  ]);
  assert.ok(track.reads < 30_000, `${track.reads} reads`);
});

test("states that alternate in step with the pixels both show, about equally", () => {
  const track = trackOf(Array.from({ length: 4000 }, (_, time) => [time, time % 2 ? "odd" : "even"]));
  const odd = bands(track, new Scale(0, 4000, 0, 1000)).filter((band) => band.state === "odd");
  const pixels = odd.reduce((sum, { left, right }) => sum + right - left, 0);
  assert.ok(Math.abs(pixels - 500) < 100, `${pixels} pixels`);
});

test("a series' extremes are those of a plain search, however it grew", () => {
  const values = Array.from({ length: 1000 }, (_, index) => (index * 7919) % 1009);
  const series = new Series(true);
  for (const length of [64, 65, 500, 1000]) {
    series.catchUp(trackOf(values.slice(0, length).map((value, time) => [time, value])));
    for (let first = 0; first < length; first += 32) {
      const stretch = values.slice(first, Math.min(length, first + 200));
      assert.deepEqual(series.extremes(first, first + stretch.length), [Math.min(...stretch), Math.max(...stretch)]);
    }
  }
});

test("a graph keeps a brief peak, but not one that lasts no time", () => {
  const series = seriesFrom(true, [[0, 1], [2, 99], [2, 1], [50, 7], [50.001, 2], [70, "full"]]);
  assert.equal(series.high, 7);
  const columns = series.columns(new Scale(40, 60, 0, 20));
  assert.deepEqual(columns, [{ x: 10, low: 2, high: 7, before: 1, last: 2 }]);
});

test("a bin includes its lower edge, and empties again when the cursor goes back", () => {
  const bins = new Bins(seriesFrom(false, [[0, -1], [0, 0], [1, 2], [2, 3.9], [3, 4]]), [0, 2, 4], 3);
  assert.deepEqual(bins.whole, [1, 1, 2, 1]);
  assert.deepEqual(bins.upTo(3, 1), [1, 1, 1, 0]);
});

test("a level's bins hold the time spent at each value", () => {
  const series = seriesFrom(true, [[0, 0], [1, 2], [4, 1], [6, 2]]);
  const bins = new Bins(series, roundEdges(series), 10);
  assert.deepEqual(bins.edges, [0, 1, 2, 3]);
  assert.deepEqual(bins.whole, [0, 1, 2, 7, 0]);
  assert.deepEqual(bins.upTo(3, 4.5), [0, 1, 0.5, 3, 0]);
});

test("chosen edges take in every value, in a modest number of bins", () => {
  for (const [low, high] of [[5, 5], [0.25, 0.25], [0, 0], [-3.5, 1e9], [1e-9, 3e-9], [1e12, 1e12 + 1]]) {
    const edges = roundEdges(seriesFrom(false, [[0, low], [1, high]]));
    assert.ok(edges[0] <= low && high < edges[edges.length - 1] && edges.length < 45, `${low}, ${high}: ${edges}`);
  }
});

test("sound has the instruments, pitches and length of note of the MIDI export", () => {
  const source = (/** @type {string} */ name) =>
    readFileSync(new URL(`../../../trace/src/export/${name}.rs`, import.meta.url), "utf8");
  const pitches = [...source("orchestra").matchAll(/\("(\w+)", Some\((\d+)\)\)/g)];
  assert.deepEqual(PITCHES, Object.fromEntries(pitches.map(([, kind, pitch]) => [kind, Number(pitch)])));
  assert.deepEqual(INSTRUMENTS, JSON.parse(/const INSTRUMENTS: .* = (\[[^\]]*\])/.exec(source("orchestra"))?.[1] ?? ""));
  assert.equal(NOTE_SECONDS * 1000, Number(/const NOTE_TICKS: u32 = (\d+)/.exec(source("midi"))?.[1]));
  assert.deepEqual(new Set(Object.keys(TIMBRES).map(Number)), new Set(INSTRUMENTS));
});
