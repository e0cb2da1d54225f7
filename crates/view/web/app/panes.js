// The panes: which views are open, and drawing them.

import { mount as graphs } from "../charts/graphs.js";
import { mount as histograms } from "../charts/histograms.js";
import { mount as timing } from "../charts/timing.js";
import { mount as diagram } from "../diagram/diagram.js";
import { mount as log } from "../panels/log.js";
import { byId, make, notify, quietButton } from "./elements.js";
import { save } from "./saving.js";

/** @typedef {import("./app.js").App} App */
/** @typedef {import("./app.js").View} View */
/** @typedef {{name: string, frame: HTMLElement, view: View}} Pane */

/** @type {Map<string, {title: string, mount: (element: HTMLElement, app: App) => View}>} */
const VIEWS = new Map([
  ["diagram", { title: "Diagram", mount: diagram }],
  ["timing", { title: "Timing", mount: timing }],
  ["graphs", { title: "Graphs", mount: graphs }],
  ["histograms", { title: "Histograms", mount: histograms }],
  ["log", { title: "Event log", mount: log }],
]);
const MOST_PANES = 6;

export class Panes {
  /** @type {Pane[]} */
  #open = [];
  #element = byId("panes");
  #app;
  #sizes;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    this.#sizes = new ResizeObserver(() => app.redraw());
    byId("add-view").onclick = () => {
      const unseen = [...VIEWS.keys()].find((name) => !this.names.includes(name));
      this.show([...this.names, unseen ?? "diagram"]);
    };
    byId("arrange").onclick = () => (this.beside = !this.beside);
  }

  get names() {
    return this.#open.map((pane) => pane.name);
  }

  /** Whether the panes stand in one row. */
  get beside() {
    return this.#element.classList.contains("beside");
  }

  set beside(beside) {
    this.#element.classList.toggle("beside", beside);
    byId("arrange").ariaPressed = String(beside);
    this.#app.redraw();
  }

  /** Opens these views, keeping those that are open as they are. @param {string[]} names */
  show(names) {
    const known = names.filter((name) => VIEWS.has(name)).slice(0, MOST_PANES);
    if (known.length === 0) known.push("diagram");
    const spare = this.#open;
    this.#element.dataset.count = String(known.length);
    this.#open = known.map((name, place) => {
      const index = spare.findIndex((pane) => pane.name === name);
      const pane = index < 0 ? this.#mount(name) : spare.splice(index, 1)[0];
      const there = this.#element.children[place];
      if (there !== pane.frame) this.#element.insertBefore(pane.frame, there);
      return pane;
    });
    for (const { view, frame } of spare) {
      view.dispose();
      this.#sizes.unobserve(frame);
      frame.remove();
    }
    byId("add-view").toggleAttribute("disabled", known.length === MOST_PANES);
    for (const { frame } of this.#open) {
      frame.querySelector("header > :last-child")?.toggleAttribute("disabled", known.length === 1);
    }
    this.#app.redraw();
  }

  /** Opens or closes a view by its place in the menu. @param {number} place */
  toggle(place) {
    const name = [...VIEWS.keys()][place];
    const others = this.names.filter((other) => other !== name);
    this.show(this.names.includes(name) ? others : [...others, name]);
  }

  draw() {
    for (const { view } of this.#open) view.draw();
  }

  /** @param {string} name @returns {Pane} */
  #mount(name) {
    const { title, mount } = /** @type {NonNullable<ReturnType<typeof VIEWS.get>>} */ (
      VIEWS.get(name)
    );
    const options = [...VIEWS].map(([value, view]) => make("option", { value }, view.title));
    const menu = make("select", { ariaLabel: "View" }, ...options);
    menu.value = name;
    const header = make("header", {}, menu);
    const body = make("div", { className: "view" });
    const frame = make("section", { className: "pane", ariaLabel: title }, header, body);
    this.#element.append(frame);
    this.#sizes.observe(frame);
    const pane = { name, frame, view: mount(body, this.#app) };

    menu.onchange = () => {
      const place = this.#open.indexOf(pane);
      const names = this.names;
      names[place] = menu.value;
      menu.value = name;
      this.show(names);
      this.#open[place].frame.querySelector("select")?.focus();
    };
    for (const format of pane.view.toSvg ? /** @type {const} */ (["svg", "png"]) : []) {
      const label = format.toUpperCase();
      header.append(quietButton(label, `Save as ${label}`, () => this.#save(pane, format)));
    }
    const close = () => {
      // It goes last, so that of two views of a kind the other one is kept.
      const others = this.#open.filter((other) => other !== pane);
      this.#open = [...others, pane];
      this.show(others.map((other) => other.name));
    };
    header.append(quietButton("×", "Close this view", close));
    return pane;
  }

  /** @param {Pane} pane @param {"svg" | "png"} format */
  async #save({ name, view }, format) {
    try {
      await save(view.toSvg?.() ?? "", `${byId("model").textContent}-${name}`, format);
      notify("saving", null);
    } catch (error) {
      notify("saving", `The view could not be saved: ${error}`, true);
    }
  }
}
