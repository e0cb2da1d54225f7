// Columns of numbers that grow and shrink at the end, and the search that every query uses.

/** Stands for no row, text or message in a column of indices. It sorts after every index. */
export const NONE = 0x7fffffff;

/**
 * How many of the first `length` indices pass a test that is true up to some index and then false.
 * @param {number} length
 * @param {(index: number) => boolean} passes
 */
export function bisect(length, passes) {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * The array itself if it has room for `length` items, or else a longer copy.
 * @template {Int32Array | Float64Array} T
 * @param {T} array
 * @param {number} length
 * @returns {T}
 */
export function withRoom(array, length) {
  if (length <= array.length) return array;
  const Kind = /** @type {new (length: number) => T} */ (array.constructor);
  const longer = new Kind(Math.max(length, 2 * array.length, 8));
  longer.set(array);
  return longer;
}

const EMPTY = new Int32Array(0);

/** Whole numbers. Only the first `length` of `items` count. */
export class Column {
  /** @type {Int32Array} */
  items = EMPTY;
  length = 0;

  /** @param {number} item */
  push(item) {
    if (this.length === this.items.length) this.items = withRoom(this.items, this.length + 1);
    this.items[this.length++] = item;
  }

  /**
   * In a sorted column, how many items are less than this.
   * @param {number} limit
   */
  below(limit) {
    return bisect(this.length, (index) => this.items[index] < limit);
  }
}
