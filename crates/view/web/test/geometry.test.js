// The parts of the diagram that need no browser: layout, camera, room for labels and icons.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { Camera } from "../diagram/camera.js";
import { ICONS, suggestIcon } from "../diagram/icons.js";
import { layOut } from "../diagram/layout.js";
import { lengthOf, mayCross, pointOn, stretch, through } from "../diagram/path.js";
import { Space } from "../diagram/space.js";

/** @typedef {{x: number, y: number}} Place */

/** @param {Place} a @param {Place} b */
const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
/** @param {Place[]} places */
const closest = (places) =>
  Math.min(...places.flatMap((a, i) => places.slice(0, i).map((b) => apart(a, b))));
/** @param {number} n @returns {[number, number][]} */
const ring = (n) => Array.from({ length: n }, (_, i) => [i, (i + 1) % n]);

test("one-way links all run from left to right", () => {
  /** @type {[number, number][]} */
  const links = [
    [4, 1],
    [4, 2],
    [1, 0],
    [2, 0],
    [4, 0],
    [0, 3],
  ];
  const places = layOut(5, links);
  for (const [from, to] of links) assert.ok(places[from].x < places[to].x);
  assert.ok(closest(places) >= 1);
});

test("a ring is laid out as a circle, the same every time", () => {
  const places = layOut(12, ring(12));
  const diameters = places.slice(6).map((place, i) => apart(place, places[i]));
  assert.ok(Math.max(...diameters) / Math.min(...diameters) < 1.1);
  assert.ok(closest(places) > 1);
  assert.deepEqual(layOut(12, ring(12)), places);
});

test("separate pieces keep apart", () => {
  assert.ok(closest(layOut(40, [...ring(5), [7, 8], [8, 7], [9, 9]])) > 0.99);
});

test("fitting fills the frame, flat or in perspective, and zooming keeps the pointed place", () => {
  const points = [-5, 20].flatMap((x) => [0, 9].flatMap((y) => [1, 30].map((z) => ({ x, y, z }))));
  for (const solid of [false, true]) {
    const camera = Object.assign(new Camera(), { solid });
    camera.fit(points, { x: 10, y: 10, w: 100, h: 100 }, Infinity);
    const pixels = points.map((it) => camera.project(it)).flatMap(({ x, y }) => [x, y]);
    assert.deepEqual([Math.min(...pixels), Math.max(...pixels)].map(Math.round), [10, 110]);
    const before = camera.project(points[3]);
    camera.zoom(3, before.x, before.y);
    assert.ok(apart(camera.project(points[3]), before) < 1e-9);
  }
});

test("room is given exactly when it is free and on the screen", () => {
  const space = new Space(500, 300);
  /** @type {import("../diagram/space.js").Box[]} */
  const given = [];
  let seed = 7;
  const below = (/** @type {number} */ n) => (seed = (seed * 48271) % 2147483647) % n;
  for (let i = 0; i < 2000; i++) {
    const [x, y, w, h] = [below(540) - 20, below(340) - 20, 1 + below(150), 1 + below(40)];
    const clear = given.every(
      (it) => it.x >= x + w || x >= it.x + it.w || it.y >= y + h || y >= it.y + it.h,
    );
    const free = clear && x >= 0 && y >= 0 && x + w <= 500 && y + h <= 300;
    assert.equal(space.claim({ x, y, w, h }), free);
    if (free) given.push({ x, y, w, h });
  }
  assert.ok(given.length > 20);
});

test("the kernel and the guide list the icons that the page can draw", () => {
  const listed = (/** @type {string} */ path, /** @type {RegExp} */ list) =>
    readFileSync(new URL(path, import.meta.url), "utf8")
      .match(list)?.[1]
      .match(/[a-z]+/g);
  assert.deepEqual(listed("../../../kernel/src/present/icon.rs", /BUILT_IN: &str = "([^"]*)"/), [
    ...ICONS.keys(),
  ]);
  const guide = "../../../../docs/guides/observing/diagrams.md";
  assert.deepEqual(listed(guide, /built-in icons are([^.]*)\./), [...ICONS.keys()]);
});

test("a whole word of a name suggests its icon", () => {
  const names = ["Disk-3", "teller_2", "diskette", "constructor"];
  assert.deepEqual(
    names.map((name) => suggestIcon(name, "node")),
    ["disk", "person", "node", "node"],
  );
});

const CORNER = [
  { x: 0, y: 0 },
  { x: 30, y: 0 },
  { x: 30, y: 10 },
];

test("a message crosses a bent link at a steady speed, and its tail turns the corner", () => {
  const link = through(CORNER, false);
  const at = (/** @type {number} */ t) => Object.values(pointOn(link, t)).join();
  assert.deepEqual([0, 0.5, 0.75, 0.875, 1].map(at), ["0,0", "20,0", "30,0", "30,5", "30,10"]);
  assert.equal(lengthOf(stretch(link, 0.5, 1)), 20);
  assert(mayCross(link, 25, -5, 35, 5) && !mayCross(link, 31, 0, 40, 10));
});

test("a curved link passes through its bends and has no corner", () => {
  const { path = [] } = through(CORNER, true);
  assert(CORNER.every((bend) => path.some((it) => apart(it, bend) < 1e-9)));
  const headings = path.slice(1).map((it, i) => Math.atan2(it.y - path[i].y, it.x - path[i].x));
  assert(headings.slice(1).every((it, i) => Math.abs(it - headings[i]) < Math.PI / 8));
});
