// A series sorted into bins: observations by their number, and levels by the time spent there.

import { bisect } from "../run/column.js";
import { Scale } from "./frame/scale.js";

/** @typedef {import("./series.js").Series} Series */

const MOST_BINS = 40;

/** Round edges that take in the whole series, with a bin for each whole number if they are few. @param {Series} series */
export function roundEdges({ low, high, length, finest }) {
  if (!(low <= high)) return [0, 1];
  const wanted = finest ? MOST_BINS : Math.min(MOST_BINS, 6 + 2 * Math.sqrt(length));
  const range = Math.max(high - low, Math.abs(high) * 1e-9) || 1;
  // The scale reaches far enough for a tick to fall beyond each end.
  const reach = Math.max(range, finest);
  const ticks = new Scale(low - reach, high + reach, 0, (high - low + 2 * reach) / range).ticks(1 / wanted, finest);
  const edges = ticks.slice(ticks.findLastIndex((it) => it <= low), ticks.findIndex((it) => it > high) + 1);
  return edges.length > 1 ? edges : [low, high];
}

export class Bins {
  #series;
  #end;
  /** Each value's place in the weights. */
  #places;
  /** The weights of the first `#taken` values. */
  #soFar;
  #taken = 0;

  /** @param {Series} series @param {number[]} edges @param {number} end The time when the last level ends. */
  constructor(series, edges, end) {
    this.#series = series;
    this.#end = end;
    this.edges = edges;
    this.#soFar = new Float64Array(edges.length + 1);
    this.#places = new Int32Array(series.length);
    for (let index = 0; index < series.length; index++) {
      const value = series.values[index];
      this.#places[index] = Number.isNaN(value) ? -1 : bisect(edges.length, (it) => edges[it] <= value);
    }
    /** The weights of the whole run. A bin includes its lower edge, and the two at the ends are open. */
    this.whole = this.upTo(series.length, end);
  }

  /**
   * The weights of the first so many values, up to a time. The work is in the distance from the last call.
   * @param {number} count @param {number} time
   */
  upTo(count, time) {
    while (this.#taken < count) this.#weigh(this.#taken++, 1);
    while (this.#taken > count) this.#weigh(--this.#taken, -1);
    const [weights, last] = [[...this.#soFar], this.#places[count - 1] ?? -1];
    if (this.#series.lasting && last >= 0) weights[last] -= this.#endOf(count - 1) - time;
    return weights;
  }

  /** @param {number} index @param {number} sign */
  #weigh(index, sign) {
    const weight = this.#series.lasting ? this.#endOf(index) - this.#series.times[index] : 1;
    if (this.#places[index] >= 0) this.#soFar[this.#places[index]] += sign * weight;
  }

  /** @param {number} index */
  #endOf(index) {
    return index + 1 < this.#places.length ? this.#series.times[index + 1] : this.#end;
  }
}
