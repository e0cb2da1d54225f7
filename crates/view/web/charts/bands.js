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
      index = Math.max(index, track.indexAtTime(time.value((left + right) / 2)));
    }
    const [state, last] = [track.value(index), found.at(-1)];
    if (last?.state === state) last.right = right;
    else found.push({ state, left, right });
    if (endOf(index) < right) index = Math.max(index, track.indexAtTime(time.value(right)));
    left = right;
  }
  return found;
}
