// Histograms of observations, and of the time that levels spend at each value. Pale bars are the
// whole run, and solid ones fill them as the cursor moves.

import { counted, figure } from "../app/elements.js";
import { Bins, roundEdges } from "./bins.js";
import { Chart, perRevision } from "./frame/chart.js";
import { Scale, tickLabel } from "./frame/scale.js";
import { colourOf, isSelected, quantities, seriesOf } from "./series.js";

/** @typedef {import("../app/app.js").App} App */
/** @typedef {import("./series.js").Quantity} Quantity */
/** @typedef {import("./frame/sheet.js").Sheet} Sheet */
/** @typedef {{quantity: Quantity, bins?: Bins}} Entry */

const LEAST_WIDTH = 280;
const [LEAST_HEIGHT, MOST_HEIGHT] = [135, 420];
const [LEFT, TOP, RIGHT, BOTTOM] = [50, 34, 20, 28];

/** @param {HTMLElement} element @param {App} app @returns {import("../app/app.js").View} */
export function mount(element, app) {
  const { run } = app;
  /** @type {() => Entry[]} */
  const entries = perRevision(app, () => {
    const all = quantities(run);
    return ["observation", "level"].flatMap((kind) => all.filter((it) => it.kind === kind).map((quantity) => ({ quantity })));
  });
  let [columns, width, height] = [1, 1, 1];

  /** @param {Sheet} sheet @param {number} scroll */
  const inSight = (sheet, scroll) => {
    const first = Math.max(0, Math.floor(scroll / height)) * columns;
    const seen = entries().slice(first, Math.ceil((scroll + sheet.height) / height) * columns);
    return seen.map((entry, place) => {
      const [x, y] = [(place % columns) * width, Math.floor((first + place) / columns) * height - scroll];
      return new Plot(app, entry, x, y, width, height);
    });
  };

  const chart = new Chart(element, app, "Histograms", {
    arrange(sheet) {
      const count = Math.max(1, entries().length);
      columns = Math.max(1, Math.min(count, Math.floor(sheet.width / LEAST_WIDTH)));
      const rows = Math.ceil(count / columns);
      width = Math.floor(sheet.width / columns);
      height = Math.max(LEAST_HEIGHT, Math.min(MOST_HEIGHT, Math.floor(sheet.height / rows)));
      return { height: rows * height, key: [] };
    },
    paint(sheet, scroll) {
      if (!entries().length) sheet.explain("This run has no tallies, histograms, levels or lines.");
      for (const plot of inSight(sheet, scroll)) plot.paint(sheet);
    },
    paintMoment(sheet, scroll) {
      for (const plot of inSight(sheet, scroll)) plot.paintMoment(sheet);
    },
  });

  /** @param {MouseEvent} event */
  const under = ({ offsetX, offsetY }) => {
    const [column, row] = [offsetX / width, (offsetY + chart.scroller.scrollTop) / height].map(Math.floor);
    const entry = column < columns ? entries()[row * columns + column] : undefined;
    return entry && new Plot(app, entry, column * width, 0, width, height);
  };
  chart.face.onpointermove = (event) => void (chart.face.title = under(event)?.describe(event.offsetX) ?? "");
  chart.face.onclick = (event) => app.select(under(event)?.quantity.selection ?? null);
  const reveal = () => {
    const index = entries().findIndex((it) => isSelected(it.quantity, app.selection, run));
    const top = Math.floor(index / columns) * height;
    if (index >= 0) chart.reveal(top, top + height);
  };
  chart.stops.push(app.on("reveal", reveal));
  return chart;
}

/** One histogram in its place. */
class Plot {
  /** @param {App} app @param {Entry} entry @param {number} x @param {number} y @param {number} width @param {number} height */
  constructor(app, entry, x, y, width, height) {
    const [{ run }, { quantity }] = [app, entry];
    this.app = app;
    this.quantity = quantity;
    this.series = seriesOf(run, quantity);
    entry.bins ??= new Bins(this.series, givenEdges(run, quantity) ?? roundEdges(this.series), run.end.time);
    this.bins = entry.bins;
    const { edges, whole } = this.bins;
    this.total = whole.reduce((sum, weight) => sum + weight, 0);
    /** What turns a weight into a bar's height: a level's is a percentage of the time. */
    this.unit = this.series.lasting ? 100 / (this.total || 1) : 1;
    // An open bin is drawn only if it holds something.
    const [first, last] = [edges[0], edges[edges.length - 1]];
    const step = (last - first) / (edges.length - 1) || 1;
    this.limits = [whole[0] ? first - step : first, ...edges, whole.at(-1) ? last + step : last];
    this.across = new Scale(this.limits[0], this.limits[edges.length + 1], x + LEFT, x + width - RIGHT);
    const tallest = whole.reduce((most, weight) => Math.max(most, weight), 0) * this.unit;
    this.up = new Scale(0, tallest || 1, y + height - BOTTOM, y + TOP);
    /** Whether each bin holds one whole number, which then stands under its middle. */
    this.discrete = this.series.finest === 1 && edges.every((edge, index) => edge === Math.round(first) + index);
  }

  /** @param {Sheet} sheet */
  paint(sheet) {
    const [{ across, up, quantity, series, bins }, { theme }] = [this, sheet];
    const title = series.lasting ? `${quantity.owner}, ${quantity.name}` : quantity.owner;
    const colour = isSelected(quantity, this.app.selection, this.app.run) ? theme.accent : theme.text;
    sheet.label(title, across.start, up.end - 17, { colour, bold: true, room: (across.end - across.start) * 0.55 });
    for (const tick of up.ticks(Math.max(16, (up.start - up.end) / 7), series.lasting ? 0 : 1)) {
      const y = Math.round(up.pixel(tick));
      sheet.rect(across.start, y, across.end - across.start, 1, tick ? theme.grid : theme.muted);
      sheet.label(tickLabel(tick) + (series.lasting ? "%" : ""), across.start - 6, y, { anchor: 1 });
    }
    const widest = Math.max(0, ...across.ticks(30).map((tick) => sheet.measure(tickLabel(tick))));
    const [first, last] = [bins.edges[0], bins.edges[bins.edges.length - 1]];
    for (const tick of across.ticks(Math.max(30, widest + 14), this.discrete ? 1 : 0)) {
      if (tick < first || tick > last - Number(this.discrete)) continue;
      const x = Math.round(across.pixel(tick + (this.discrete ? 0.5 : 0)));
      sheet.rect(x, up.start, 1, 4, theme.muted);
      sheet.label(tickLabel(tick), x, up.start + 13, { anchor: 0.5 });
    }
    sheet.faintly(0.25, () => this.#paintBars(sheet, bins.whole));
  }

  /** @param {Sheet} sheet */
  paintMoment(sheet) {
    const [{ across, up, series }, { moment }] = [this, this.app];
    const count = series.lasting ? series.countBy(moment.time) : this.quantity.track.indexAt(moment) + 1;
    this.#paintBars(sheet, this.bins.upTo(count, moment.time));
    const seen = `${count.toLocaleString("en-GB")} of ${series.length.toLocaleString("en-GB")}`;
    const room = (across.end - across.start) * 0.42;
    sheet.label(series.lasting ? "share of time" : seen, across.end, up.end - 17, { anchor: 1, room });
  }

  /** @param {number} x */
  describe(x) {
    const { edges, whole } = this.bins;
    const bin = this.limits.findLastIndex((limit) => limit <= this.across.value(x));
    if (bin < 0 || bin >= whole.length) return "";
    let range = this.discrete ? String(edges[bin - 1]) : `${edges[bin - 1]} to ${edges[bin]}`;
    if (bin === 0) range = `below ${edges[0]}`;
    if (bin === edges.length) range = `${edges[bin - 1]} and above`;
    const share = `${figure(Math.round(whole[bin] * this.unit * 10) / 10)}% of the time`;
    return `${range}: ${this.series.lasting ? share : counted(whole[bin], "observation")}`;
  }

  /** Open bins are grey, since their width means nothing. @param {Sheet} sheet @param {number[]} weights */
  #paintBars(sheet, weights) {
    weights.forEach((weight, bin) => {
      if (weight <= this.total * 1e-9) return;
      const [left, right] = [bin, bin + 1].map((it) => Math.round(this.across.pixel(this.limits[it])));
      const height = Math.max(1, this.up.start - this.up.pixel(weight * this.unit));
      const open = bin === 0 || bin === weights.length - 1;
      const colour = open ? sheet.theme.muted : colourOf(this.quantity, sheet.theme);
      sheet.rect(left, this.up.start - height, right - left > 3 ? right - left - 1 : Math.max(1, right - left), height, colour);
    });
  }
}

/** The edges that the model gave a `Histogram`, if the page has the report. @param {App["run"]} run @param {Quantity} quantity */
function givenEdges({ report }, { owner, kind }) {
  const bins = kind === "observation" ? report?.statistics[owner]?.bins : undefined;
  const edges = bins?.flatMap(({ to }) => (to === null ? [] : [to]));
  return edges && edges.length > 1 ? edges : undefined;
}
