// A row of the timing diagram as bands of one state each. However many changes there are, the work
// is bounded by the row's width.

/** Changes closer together than this many pixels are sampled. */
const GRAIN = 2;

/** @typedef {{state: string, left: number, right: number}} Band */

/**
 * @param {Pick<import("../run/track.js").Track<string>, "length" | "time" | "value" | "indexAtTime">} track
 * @param {import("./frame/scale.js").Scale} time
 */
export function bands(track, time) {
  /** @type {Band[]} */
  const found = [];
  if (!track.length) return found;
  const endOf = (/** @type {number} */ index) =>
    index + 1 < track.length ? Math.min(time.pixel(track.time(index + 1)), time.end) : time.end;
  let index = Math.max(0, track.indexAtTime(time.from));
  for (let left = Math.max(time.start, time.pixel(track.time(index))); left < time.end; ) {
    // A state that lasts no time is not drawn.
    if (endOf(index) <= left) index = Math.max(index + 1, track.indexAtTime(track.time(index + 1)));
    let right = endOf(index);
    if (right < left + GRAIN) {
      right = Math.min(Math.floor(left + GRAIN), time.end);
      index = Math.max(index, track.indexAtTime(time.value(left + scatter(right) * (right - left))));
    }
    const [state, last] = [track.value(index), found.at(-1)];
    if (last?.state === state) last.right = right;
    else found.push({ state, left, right });
    if (endOf(index) < right) index = Math.max(index, track.indexAtTime(time.value(right)));
    left = right;
  }
  return found;
}

/**
 * A fixed but irregular share from 0 to 1. Samples at even steps would beat against a clocked model,
 * and show long states that it never had.
 * @param {number} pixel
 */
function scatter(pixel) {
  const mixed = Math.imul(pixel, 0x9e3779b1);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32;
}
