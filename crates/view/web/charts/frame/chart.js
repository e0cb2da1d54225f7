// What every chart has: a list that scrolls, of which only the part in sight is drawn, and two
// layers. The lower is drawn again only when it changes, so moving the cursor costs little.

import { make } from "../../app/elements.js";
import { CanvasPen, SvgPen } from "../../diagram/pens.js";
import { Sheet } from "./sheet.js";

/** @typedef {import("../../app/app.js").App} App */

/**
 * @typedef {object} Painter
 * @property {(sheet: Sheet) => {height: number, key: unknown[]}} arrange Gives the whole list's
 *   height, and what the lower layer depends on beyond the run, size, scroll, theme and selection.
 * @property {(sheet: Sheet, scroll: number) => void} paint The lower layer.
 * @property {(sheet: Sheet, scroll: number) => void} paintMoment The upper layer.
 */

const LAYER = "position: absolute; left: 0; top: 0";

/** A `View`. */
export class Chart {
  /** What takes the pointer and the keys. */
  face;
  scroller;
  /** What ends the chart's listening. @type {(() => void)[]} */
  stops = [];
  #app;
  #painter;
  #spacer = make("div");
  #layers;
  /** @type {unknown[]} */
  #painted = [];

  /** @param {HTMLElement} element @param {App} app @param {string} name @param {Painter} painter */
  constructor(element, app, name, painter) {
    this.#app = app;
    this.#painter = painter;
    this.face = make("canvas", { tabIndex: 0, role: "img", ariaLabel: name });
    this.#layers = [make("canvas", { ariaHidden: "true" }), this.face].map((canvas) => {
      canvas.style.cssText = LAYER;
      return { canvas, pen: new CanvasPen(canvas, () => {}) };
    });
    const holder = make("div", {}, ...this.#layers.map((layer) => layer.canvas));
    holder.style.cssText = "position: sticky; top: 0; height: 0";
    this.scroller = make("div", { onscroll: () => app.redraw() }, holder, this.#spacer);
    this.scroller.style.cssText = "position: absolute; inset: 0; overflow: hidden auto; overflow-anchor: none";
    element.append(this.scroller);
  }

  draw() {
    const { run, theme, selection } = this.#app;
    const [lower, upper] = this.#layers;
    if (!this.scroller.clientWidth || !this.scroller.clientHeight) return;
    const { height, key } = this.#painter.arrange(this.#sheet(upper.pen));
    const width = this.scroller.clientWidth;
    this.#spacer.style.height = `${Math.floor(height)}px`;
    // A scroll bar came or went.
    if (this.scroller.clientWidth !== width) this.#painter.arrange(this.#sheet(upper.pen));

    const scroll = this.scroller.scrollTop;
    const sheet = this.#begin(upper);
    key.push(run.revision, theme, selection, scroll, sheet.width, sheet.height, devicePixelRatio);
    if (key.some((it, index) => it !== this.#painted[index])) this.#paint(this.#begin(lower));
    this.#painted = key;
    this.#painter.paintMoment(sheet, scroll);
  }

  toSvg() {
    this.draw();
    const pen = new SvgPen(this.#layers[0].pen);
    const sheet = this.#sheet(pen);
    this.#paint(sheet);
    this.#painter.paintMoment(sheet, this.scroller.scrollTop);
    return pen.finish(sheet.width, sheet.height);
  }

  dispose() {
    for (const stop of this.stops) stop();
    this.scroller.remove();
  }

  /** Scrolls a stretch of the list into sight. @param {number} top @param {number} bottom */
  reveal(top, bottom) {
    const { scrollTop, clientHeight } = this.scroller;
    this.scroller.scrollTop = Math.min(top, Math.max(scrollTop, bottom - clientHeight));
  }

  /** @param {Sheet} sheet */
  #paint(sheet) {
    sheet.rect(0, 0, sheet.width, sheet.height, sheet.theme.background);
    this.#painter.paint(sheet, this.scroller.scrollTop);
  }

  /** @param {import("../../diagram/pens.js").Pen} pen */
  #sheet(pen) {
    return new Sheet(pen, this.#app.theme, this.scroller.clientWidth, this.scroller.clientHeight);
  }

  /** @param {{canvas: HTMLCanvasElement, pen: CanvasPen}} layer */
  #begin({ canvas, pen }) {
    const sheet = this.#sheet(pen);
    Object.assign(canvas.style, { width: `${sheet.width}px`, height: `${sheet.height}px` });
    pen.begin(sheet.width, sheet.height);
    canvas.getContext("2d")?.clearRect(0, 0, sheet.width, sheet.height);
    return sheet;
  }
}

/**
 * Works a thing out from the run, and again only after the run has changed.
 * @template T
 * @param {App} app @param {() => T} work
 */
export function perRevision(app, work) {
  /** @type {{revision: number, result: T} | null} */
  let known = null;
  return () => {
    if (known?.revision !== app.run.revision) known = { revision: app.run.revision, result: work() };
    return known.result;
  };
}
