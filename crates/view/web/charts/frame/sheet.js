// What a chart draws on: rectangles, straight lines and labels, by the canvas's pen or the SVG's.

import { bisect } from "../../run/column.js";

/** @typedef {import("../../diagram/pens.js").Pen} Pen */
/** @typedef {import("../../app/theme.js").Theme} Theme */

/**
 * @typedef {object} Lettering
 * @property {string} [colour]
 * @property {number} [anchor] The share of the text that lies left of the point.
 * @property {boolean} [bold]
 * @property {number} [room] The width to which the text is cut.
 */

const FONT_SIZE = 11;
/** No label has room for more letters than this. */
const LONGEST_LABEL = 200;

export class Sheet {
  #fonts;

  /** @param {Pen} pen @param {Theme} theme @param {number} width @param {number} height */
  constructor(pen, theme, width, height) {
    this.pen = pen;
    this.theme = theme;
    this.width = width;
    this.height = height;
    this.#fonts = [400, 600].map((weight) => ({ size: FONT_SIZE, weight, family: theme.font }));
  }

  /** @param {number} x @param {number} y @param {number} width @param {number} height @param {string} colour */
  rect(x, y, width, height, colour) {
    if (width > 0 && height > 0) this.pen.box(x, y, width, height, 0, colour);
  }

  /** @param {number} ax @param {number} ay @param {number} bx @param {number} by @param {string} colour */
  line(ax, ay, bx, by, colour, width = 1, dash = 0) {
    this.pen.curve({ ax, ay, cx: (ax + bx) / 2, cy: (ay + by) / 2, bx, by }, colour, width, dash);
  }

  /** @param {number} opacity @param {() => void} draw */
  faintly(opacity, draw) {
    this.pen.fade(opacity);
    draw();
    this.pen.fade(1);
  }

  /** @param {string} text */
  measure(text, bold = false) {
    return this.pen.measure(text.slice(0, LONGEST_LABEL), this.#fonts[Number(bold)]);
  }

  /**
   * Writes a line centred on `y`, and gives its width.
   * @param {string} text @param {number} x @param {number} y @param {Lettering} lettering
   */
  label(text, x, y, { colour = this.theme.muted, anchor = 0, bold = false, room = Infinity } = {}) {
    const shown = this.#fitted(text, room, bold);
    const width = this.measure(shown, bold);
    if (shown) this.pen.text(shown, x - anchor * width, y, this.#fonts[Number(bold)], colour);
    return width;
  }

  /** Says why there is nothing to see. @param {string} text */
  explain(text) {
    this.label(text, this.width / 2, this.height / 2, { anchor: 0.5, room: this.width - 16 });
  }

  /** @param {string} text @param {number} room @param {boolean} bold */
  #fitted(text, room, bold) {
    if (text.length <= LONGEST_LABEL && this.measure(text, bold) <= room) return text;
    const letters = [...text.slice(0, LONGEST_LABEL - 1)];
    const cut = (/** @type {number} */ count) => `${letters.slice(0, count).join("")}…`;
    const count = bisect(letters.length, (it) => this.measure(cut(it + 1), bold) <= room);
    return count ? cut(count) : "";
  }
}

/** Black or white, whichever is easier to read on a colour. @param {string} colour As `#rrggbb`. */
export function inkOn(colour) {
  const [red, green, blue] = [1, 3, 5].map((at) => (parseInt(colour.slice(at, at + 2), 16) / 255) ** 2.2);
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.2 ? "#10141a" : "#ffffff";
}
