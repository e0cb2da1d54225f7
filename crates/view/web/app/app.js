// What every view shares: the run, the moment being looked at, the selection and the colours.

import { DARK, LIGHT, StateColours } from "./theme.js";

/** @typedef {import("../run/run.js").Run} Run */
/** @typedef {import("../live/client.js").Live} Live */
/** @typedef {{time: number, event: number}} Moment */

/**
 * An index in `run.entities`, in `run.links` or, for a part, in `run.measures`.
 * @typedef {{kind: "entity" | "link" | "part", id: number}} Selection
 */

/**
 * `run`: it grew, or was cut back or restarted. `reveal`: the user asks to be shown the selection,
 * so a view pans or scrolls to it. `playing`: playback or its speed changed. `redraw`: anything else.
 * @typedef {"moment" | "selection" | "reveal" | "run" | "theme" | "playing" | "redraw"} Change
 */

/**
 * A view's module exports `mount(element, app)`, which returns this. The element is empty, has
 * `position: relative` and is sized by the shell. A view that uses a key calls `preventDefault`;
 * the shell has space, the left and right arrows, Home, End, `[`, `]`, `/`, `?` and Escape.
 * @typedef {object} View
 * @property {() => void} draw Called at most once a frame, after any change or resize.
 * @property {() => string} [toSvg] A whole SVG document, with `xmlns`, `width` and `height`.
 * @property {() => void} dispose
 */

export class App {
  /** @type {Selection | null} */
  selection = null;
  theme = LIGHT;
  playing = false;
  /** Model time for each second of real time. */
  speed = 1;
  /** @type {Map<Change, Set<() => void>>} */
  #listeners = new Map();
  #colours = new StateColours();

  /** @param {Run} run @param {Live | null} live Null in a replay. */
  constructor(run, live = null) {
    this.run = run;
    this.live = live;
    /** @type {Moment} */
    this.moment = run.start;
  }

  /**
   * Moves the cursor, within what the run holds. A time alone means after every event up to it.
   * @param {Moment | number} to
   */
  seek(to) {
    const [start, end] = [this.run.start, this.end];
    let moment = typeof to === "number" ? this.run.momentAt(to) : to;
    if (moment.time > end.time || moment.event > end.event) moment = end;
    else if (moment.time < start.time || moment.event < start.event) moment = start;
    this.moment = moment;
    this.emit("moment");
  }

  /** The latest moment that can be shown; in a live page, where the model stands. @returns {Moment} */
  get end() {
    const { end } = this.run;
    const status = this.live?.status;
    return status?.event === end.event ? { time: status.time, event: end.event } : end;
  }

  get atEnd() {
    const { moment, end } = this;
    return moment.event >= end.event && moment.time >= end.time;
  }

  /** @param {Selection | null} selection */
  select(selection) {
    this.selection = selection;
    this.emit("selection");
  }

  /** @param {boolean} dark */
  setDark(dark) {
    this.theme = dark ? DARK : LIGHT;
    this.emit("theme");
  }

  /** @param {string | null | undefined} state */
  stateColour(state) {
    return this.#colours.of(state, this.theme);
  }

  /** Asks for a `draw` in the next frame, as after a pan or zoom. */
  redraw() {
    this.emit("redraw");
  }

  /**
   * @param {Change} change
   * @param {() => void} listener
   * @returns {() => void} What stops the listening.
   */
  on(change, listener) {
    const listeners = this.#listeners.get(change) ?? new Set();
    this.#listeners.set(change, listeners.add(listener));
    return () => void listeners.delete(listener);
  }

  /** Tells the listeners; every change is also a `redraw`. @param {Change} change */
  emit(change) {
    for (const listener of [...(this.#listeners.get(change) ?? [])]) listener();
    if (change !== "redraw") this.emit("redraw");
  }
}
