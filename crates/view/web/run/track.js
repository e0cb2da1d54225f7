// Two ways to index the log: a track for a value that changes, and spans for things that last.

import { Column, NONE, bisect } from "./column.js";

/** @typedef {import("./log.js").Log} Log */
/** @typedef {import("./log.js").Moment} Moment */

/**
 * The changes of one value, in order.
 * @template T
 */
export class Track {
  /** The log's row for each change. */
  rows = new Column();

  /**
   * @param {Log} log
   * @param {(row: number, index: number) => T} read
   */
  constructor(log, read) {
    this.log = log;
    this.read = read;
  }

  /** The number of changes. */
  get length() {
    return this.rows.length;
  }

  /** @param {number} index */
  time(index) {
    return this.log.time(this.rows.items[index]);
  }

  /** @param {number} index */
  event(index) {
    return this.log.event(this.rows.items[index]);
  }

  /** @param {number} index */
  value(index) {
    return this.read(this.rows.items[index], index);
  }

  /**
   * The change that is in force at a moment, or -1 before the first.
   * @param {Moment} moment
   */
  indexAt(moment) {
    return bisect(this.length, (index) => this.event(index) <= moment.event) - 1;
  }

  /**
   * The last change at or before a time, or -1.
   * @param {number} time
   */
  indexAtTime(time) {
    return bisect(this.length, (index) => this.time(index) <= time) - 1;
  }

  /**
   * The value at a moment, or `undefined` before the first.
   * @param {Moment} moment
   */
  at(moment) {
    const index = this.indexAt(moment);
    return index < 0 ? undefined : this.value(index);
  }

  /** @param {number} rows The number of the log's rows to keep. */
  cutBack(rows) {
    this.rows.length = this.rows.below(rows);
  }
}

const BLOCK = 128;
const UNKNOWN = -1;

/** Things that each begin at one row and may end at a later one, in the order that they begin. */
export class Spans {
  starts = new Column();
  ends = new Column();
  /** The last end in each block, so that a search skips blocks that are over. */
  #reach = new Column();

  get length() {
    return this.starts.length;
  }

  /**
   * Begins a span, and gives its index.
   * @param {number} row
   */
  open(row) {
    const index = this.length;
    if (index % BLOCK === 0) this.#reach.push(UNKNOWN);
    else this.#reach.items[this.#reach.length - 1] = UNKNOWN;
    this.starts.push(row);
    this.ends.push(NONE);
    return index;
  }

  /** @param {number} index @param {number} row */
  close(index, row) {
    this.ends.items[index] = row;
    this.#reach.items[(index / BLOCK) | 0] = UNKNOWN;
  }

  /**
   * The first `limit` spans that begin before row `to` and have not ended before row `from`.
   * @param {number} from @param {number} to @param {number} limit
   */
  within(from, to, limit) {
    const [ends, reach, begun] = [this.ends.items, this.#reach.items, this.starts.below(to)];
    const found = [];
    for (let block = 0, first = 0; first < begun; block++, first += BLOCK) {
      if (reach[block] === UNKNOWN) {
        const last = Math.min(first + BLOCK, this.length);
        for (let it = first; it < last; it++) reach[block] = Math.max(reach[block], ends[it]);
      }
      if (reach[block] < from) continue;
      for (let it = first; it < Math.min(first + BLOCK, begun); it++) {
        if (found.length >= limit) return found;
        if (ends[it] >= from) found.push(it);
      }
    }
    return found;
  }

  /** @param {number} rows The number of the log's rows to keep. */
  cutBack(rows) {
    for (const index of this.within(rows, rows, Infinity)) this.close(index, NONE);
    this.starts.length = this.ends.length = this.starts.below(rows);
    this.#reach.length = Math.ceil(this.length / BLOCK);
  }
}
