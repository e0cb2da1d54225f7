// Positions for things that were given none, about one unit apart. The same graph always gets the
// same layout: layers where links flow one way, springs where they do not, and rows of the pieces.

import { extent } from "./camera.js";

/** @typedef {{x: number, y: number}} Place */

/** Springs join every pair, so a larger piece is wound into a grid instead. */
const MOST_SPRUNG = 1200;
const ROUNDS = 20;

/** @param {number} count @param {[number, number][]} links @returns {Place[]} From 0, 0 to the right and down. */
export function layOut(count, links) {
  const sets = () => Array.from({ length: count }, () => /** @type {Set<number>} */ (new Set()));
  const [onward, beside] = [sets(), sets()];
  for (const [from, to] of links.filter(([from, to]) => from !== to)) {
    onward[from].add(to);
    beside[from].add(to);
    beside[to].add(from);
  }
  const places = beside.map(() => ({ x: 0, y: 0 }));
  const seen = new Set();
  const pieces = [];
  for (let first = 0; first < count; first++) {
    if (seen.has(first)) continue;
    const piece = [...hops(first, beside).keys()];
    piece.forEach((node) => seen.add(node));
    if (!layer(piece, onward, beside, places)) {
      if (piece.length <= MOST_SPRUNG) spring(piece, beside, places);
      else wind(piece.map((node) => places[node]));
    }
    pieces.push(piece.map((node) => places[node]));
  }
  pack(pieces);
  return places;
}

/** The distance to each node in reach, nearest first. @param {number} first @param {Set<number>[]} beside */
function hops(first, beside) {
  const found = new Map([[first, 0]]);
  for (const [node, distance] of found) {
    for (const next of beside[node]) if (!found.has(next)) found.set(next, distance + 1);
  }
  return found;
}

/**
 * Lays a piece out from left to right, unless it has a cycle or would be a thin strip.
 * @param {number[]} piece @param {Set<number>[]} onward @param {Set<number>[]} beside @param {Place[]} places
 */
function layer(piece, onward, beside, places) {
  const awaited = new Map(piece.map((node) => [node, 0]));
  const count = (/** @type {number} */ node, /** @type {number} */ by) =>
    awaited.set(node, (awaited.get(node) ?? 0) + by).get(node);
  for (const node of piece) for (const next of onward[node]) count(next, 1);
  const layers = [];
  let ready = piece.filter((node) => !awaited.get(node)).sort((a, b) => a - b);
  while (ready.length) {
    layers.push(ready);
    ready = ready.flatMap((node) => [...onward[node]].filter((next) => count(next, -1) === 0));
  }
  if (layers.flat().length < piece.length) return false;
  const tallest = extent(layers, (it) => it.length).high;
  if (tallest === 1 && layers.length > 8) {
    wind(layers.map(([node]) => places[node]));
    return true;
  }
  if (tallest > 12 * layers.length) return false;
  layers.forEach((nodes, column) => {
    const pull = (/** @type {number} */ node) => {
      const before = [...beside[node]].filter((other) => onward[other].has(node));
      return before.reduce((sum, other) => sum + places[other].y / before.length, 0);
    };
    const pulled = nodes
      .map((node) => [pull(node), node])
      .sort((a, b) => a[0] - b[0] || a[1] - b[1]);
    pulled.forEach(([, node], row) => {
      places[node] = {
        x: column * Math.max(1.3, tallest / layers.length),
        y: row - (nodes.length - 1) / 2,
      };
    });
  });
  return true;
}

/**
 * Moves each pair towards its distance in hops, ever more gently: stress, by stochastic descent.
 * @param {number[]} piece @param {Set<number>[]} beside @param {Place[]} places
 */
function spring(piece, beside, places) {
  const points = piece.map((node) => places[node]);
  const apart = piece.map((node) => {
    const found = hops(node, beside);
    return Uint16Array.from(piece, (other) => found.get(other) ?? 0);
  });
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  points.forEach((point) => Object.assign(point, { x: random(), y: random() }));
  const first = extent([...apart[0]], (it) => 2 * it).high ** 2;
  const n = points.length;
  const rounds = n < 100 ? 10 * ROUNDS : ROUNDS;
  for (let round = 0; round < rounds; round++) {
    const rate = first * (0.02 / first) ** (round / (rounds - 1));
    for (let pulls = (n * n) / 2; pulls > 0; pulls--) {
      const i = Math.floor(random() * n);
      const j = Math.floor(random() * n);
      if (i === j) continue;
      const dx = points[i].x - points[j].x;
      const dy = points[i].y - points[j].y;
      const length = Math.sqrt(dx * dx + dy * dy) || 1e-9;
      const move =
        (Math.min(1, rate / apart[i][j] ** 2) * (length - 1.3 * apart[i][j])) / (2 * length);
      points[i].x -= dx * move;
      points[i].y -= dy * move;
      points[j].x += dx * move;
      points[j].y += dy * move;
    }
  }
  // The first entity goes on the left, level with the one that is furthest from it.
  const turn = -Math.atan2(points[n - 1].y - points[0].y, points[n - 1].x - points[0].x);
  const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
  points.forEach((it) =>
    Object.assign(it, { x: it.x * cos - it.y * sin, y: it.x * sin + it.y * cos }),
  );
}

/** Rows that run to and fro, so that neighbours in the list stay neighbours. @param {Place[]} points */
function wind(points) {
  const columns = Math.ceil(Math.sqrt(points.length * 1.6));
  points.forEach((point, i) => {
    point.y = Math.floor(i / columns);
    point.x = point.y % 2 ? columns - 1 - (i % columns) : i % columns;
  });
}

/** Sets pieces side by side, in rows. @param {Place[][]} pieces */
function pack(pieces) {
  const boxes = pieces.map((points) => ({
    points,
    xs: extent(points, (it) => it.x),
    ys: extent(points, (it) => it.y),
  }));
  const area = boxes.reduce((sum, { xs, ys }) => sum + (xs.size + 1) * (ys.size + 1), 0);
  const width = Math.max(5, Math.sqrt(area * 1.8));
  let [x, y, bottom] = [0, 0, 0];
  for (const { points, xs, ys } of boxes) {
    if (x > 0 && x + xs.size > width) [x, y] = [0, bottom];
    for (const point of points)
      Object.assign(point, { x: point.x + x - xs.low, y: point.y + y - ys.low });
    x += xs.size + 1;
    bottom = Math.max(bottom, y + ys.size + 1);
  }
}
