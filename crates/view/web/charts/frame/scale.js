// Scales from values to pixels, and the round numbers that mark them.

export class Scale {
  /** @param {number} from @param {number} to @param {number} start The pixel of `from`. @param {number} end */
  constructor(from, to, start, end) {
    this.from = from;
    this.to = to;
    this.start = start;
    this.end = end;
  }

  /** @param {number} value */
  pixel(value) {
    return this.start + ((value - this.from) / (this.to - this.from)) * (this.end - this.start);
  }

  /** @param {number} pixel */
  value(pixel) {
    return this.from + ((pixel - this.start) / (this.end - this.start)) * (this.to - this.from);
  }

  /**
   * Multiples of 1, 2 or 5 times a power of ten.
   * @param {number} gap The fewest pixels between two.
   * @param {number} finest The smallest step.
   */
  ticks(gap, finest = 0) {
    const least = Math.max(((this.to - this.from) * gap) / Math.abs(this.end - this.start), finest);
    if (!(least > 0 && least < Infinity)) return [];
    const power = 10 ** Math.floor(Math.log10(least));
    const step = power * ([1, 2, 5].find((times) => times * power >= least) ?? 10);
    const first = Math.ceil(this.from / step - 1e-9);
    const length = Math.floor(this.to / step + 1e-9) - first + 1;
    return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(15)) + 0);
  }
}

/** A tick's label, kept short by a suffix where that loses nothing. @param {number} value */
export function tickLabel(value) {
  const plain = String(value);
  const forms = [plain, value.toExponential()];
  if (Math.abs(value) >= 1e4) forms.unshift(`${value / 1e6}M`, `${value / 1e3}k`);
  if (plain.length <= 4 || (Math.abs(value) < 1e4 && plain.length <= 7)) return plain;
  return forms.filter((form) => !/^-?0\..*M$/.test(form)).reduce((a, b) => (b.length < a.length ? b : a));
}

/**
 * A scale that takes in two values, and zero too unless that would flatten what lies between them.
 * @param {number} low @param {number} high @param {number} start @param {number} end
 */
export function valueScale(low, high, start, end) {
  if (!(low <= high) || (low === 0 && high === 0)) return new Scale(0, 1, start, end);
  const far = low < high && high - low < 0.25 * Math.max(-low, high);
  return far ? new Scale(low, high, start, end) : new Scale(Math.min(low, 0), Math.max(high, 0), start, end);
}
