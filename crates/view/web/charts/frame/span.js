// The stretch of time that a chart shows, which always lies within the run.

/** The clock's tick, ten times over. */
const NARROWEST = 1e-8;
/** Of a time, the least share that a floating-point number can still divide into pixels. */
const PRECISION = 1e-11;
/** Where the cursor is put when it has run out of sight, as a share of the width. */
const LEAD = 0.1;

export class Span {
  from = 0;
  to = 1;
  /** The whole run. */
  first = 0;
  last = 1;
  /** The width that the user chose, if any. @type {number | null} */
  #chosen = null;

  get width() {
    return this.to - this.from;
  }

  /** @param {number} first @param {number} last @param {number} usual The width until one is chosen. */
  bound(first, last, usual) {
    this.first = first;
    this.last = last > first ? last : first + 1;
    this.#place(this.from, this.#chosen ?? usual);
  }

  /** @param {number} factor Above 1 to look closer. @param {number} about The time that stays put. */
  zoom(factor, about) {
    const width = Math.max(this.width / factor, NARROWEST, this.to * PRECISION);
    // A chart of the whole run stays so as a live run grows.
    this.#chosen = width < this.last - this.first ? width : Infinity;
    this.#place(about - ((about - this.from) * width) / this.width, width);
  }

  fit() {
    this.#chosen = Infinity;
    this.#place(this.first, Infinity);
  }

  /** @param {number} by */
  pan(by) {
    this.#place(this.from + by, this.width);
  }

  /** Turns the page, if a time is out of sight. @param {number} time */
  follow(time) {
    if (time > this.to) this.#place(time - LEAD * this.width, this.width);
    else if (time < this.from) this.#place(time - (1 - LEAD) * this.width, this.width);
  }

  /** @param {number} from @param {number} width */
  #place(from, width) {
    this.from = Math.max(this.first, Math.min(from, this.last - width));
    this.to = from + width >= this.last ? this.last : Math.min(this.from + width, this.last);
  }
}
