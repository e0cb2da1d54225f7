// What is known of the selection at the moment being shown, or of the run if nothing is selected.

import {
  byId,
  counted,
  figure,
  group,
  make,
  muted,
  patch,
  quietButton,
  row,
} from "../app/elements.js";
import { linkName, nameOf, parts } from "../app/names.js";
import { amountAt } from "../run/motion.js";
import { timeText } from "../run/words.js";

/** @typedef {import("../app/app.js").App} App */
/** @typedef {import("../app/app.js").Selection} Selection */
/** @typedef {import("../live/client.js").Inspection} Inspection */
/** @typedef {import("../run/run.js").Entity} Entity */
/** @typedef {import("../run/run.js").Link} Link */

const MOST_ROWS = 30;
/** Waiters are looked for among this many of the oldest processes. */
const MOST_SEARCHED = 2000;

/**
 * The first rows of a list, and a last row if there are more.
 * @template T
 * @param {T[]} items @param {(item: T) => Node} toRow
 */
function listed(items, toRow) {
  const rows = items.slice(0, MOST_ROWS).map(toRow);
  return items.length > MOST_ROWS ? [...rows, row(muted("and more"))] : rows;
}

/** @param {[string, number | null][]} figures */
function figureRows(figures) {
  return figures.map(([name, value]) => row(name, value === null ? "no data" : figure(value)));
}

/** A line inside a ready-made node tells the modeller nothing. */
const READY_MADE = /(?:crates[/\\]flow|holdup-flow-[^/\\]*)[/\\]src[/\\]/;

/** @param {App["run"]} run @param {import("../run/processes.js").Process[]} processes @param {Entity} [owner] */
function processRows(run, processes, owner) {
  return listed(processes, ({ name, entity, waits }) => {
    const lines = waits.map(({ text, since, at }) => {
      const place = at && !READY_MADE.test(at) ? ` · ${at.split(/[/\\]/).at(-1)}` : "";
      return make(
        "div",
        { className: "muted", title: at ?? "" },
        `${text}, since ${run.when(since)}${place}`,
      );
    });
    return row(make("div", {}, entity && !owner ? `${name} (${entity})` : name, ...lines));
  });
}

export class Inspector {
  #app;
  #playback;
  #element = byId("inspector");
  /** The live model's latest answer, and the question that it was for. */
  #answer = { name: "", question: "", found: /** @type {Inspection[]} */ ([]) };
  #asking = false;

  /** @param {App} app @param {import("../app/playback.js").Playback} playback */
  constructor(app, playback) {
    this.#app = app;
    this.#playback = playback;
  }

  draw() {
    const app = this.#app;
    const { run, selection } = app;
    const name = nameOf(run, selection);
    if (!selection || name === undefined) return patch(this.#element, this.#overview());
    const { kind, id } = selection;
    const close = quietButton("×", "Select nothing", () => app.select(null));
    const header = make("header", {}, make("h2", {}, name), muted(kind), close);
    if (kind === "link") return patch(this.#element, [header, ...this.#link(run.links[id])]);
    const groups = kind === "entity" ? this.#entity(run.entities[id]) : this.#part(name);
    patch(this.#element, [header, ...groups, this.#statistics(name, kind)]);
  }

  /** @param {string} name @param {Selection} selection */
  #jump(name, selection) {
    const onclick = () => {
      this.#app.select(selection);
      this.#app.emit("reveal");
    };
    return make("button", { className: "jump", onclick }, name);
  }

  /** @param {Entity} entity */
  #state(entity) {
    const state = entity.state.at(this.#app.moment);
    if (state === undefined) return null;
    const swatch = make("span", { className: "swatch" });
    swatch.style.background = this.#app.stateColour(state);
    return make("span", {}, swatch, state);
  }

  /** @param {Entity} entity */
  #entityRow(entity) {
    return row(this.#jump(entity.name, { kind: "entity", id: entity.index }), this.#state(entity));
  }

  /** @param {import("../app/names.js").Named} part */
  #partRow(part) {
    const { run, moment } = this.#app;
    const { quantity, track } = run.measures[part.id];
    const value = track.at(moment);
    return row(this.#jump(part.name, part), value !== undefined && `${quantity.replace("_", " ")} ${figure(value)}`);
  }

  #overview() {
    const { run, moment } = this.#app;
    const { report, closing } = run;
    const outcome = closing && [
      // Any error is in the banner.
      row(run.phrase({ ...closing, error: undefined })),
      row("end time", run.when(closing.time)),
      row("events", String(closing.event)),
    ];
    const parameters = this.#app.live ? {} : (closing?.parameters ?? run.header.parameters);
    const entities = run.entities.filter(({ born }) => born.event <= moment.event);
    return [
      make("header", {}, make("h2", {}, "The run")),
      make("p", { className: "muted" }, "Click anything to inspect it."),
      group(
        "Entities",
        listed(entities, (entity) => this.#entityRow(entity)),
      ),
      group(
        "Parts",
        listed(parts(run), (part) => this.#partRow(part)),
      ),
      group("Processes", processRows(run, run.processes.at(moment, null, MOST_ROWS + 1))),
      group(
        "Parameters",
        Object.entries(parameters).map(([name, value]) => row(name, String(value))),
      ),
      group("At the end", outcome ?? []),
      group(
        "Warnings",
        listed(report?.warnings ?? [], (warning) => row(warning)),
      ),
    ];
  }

  /** @param {Entity} entity */
  #entity(entity) {
    const { run, moment } = this.#app;
    const state = this.#state(entity);
    const since = state && run.when(entity.state.time(entity.state.indexAt(moment)));
    const values = [...entity.values].map(([name, track]) => [name, track.at(moment)]);
    const level = entity.level.at(moment);
    if (level) {
      const limit = Number.isFinite(level.capacity) ? ` of ${figure(level.capacity)}` : "";
      values.unshift(["holds", figure(amountAt(level, moment.time)) + limit], ["rate", figure(level.rate)]);
    }
    const deferred = [...entity.inboxes.values()].flatMap((inbox) => [
      row(inbox.name, counted(inbox.deferred.at(moment) ?? 0, "message")),
      ...listed(inbox.contents(moment, MOST_ROWS + 1), ({ text, from }) =>
        row(muted(text), from && muted(`from ${from.name}`)),
      ),
    ]);
    const links = run.links.filter(
      ({ from, to, up }) => (from === entity || to === entity) && up.at(moment) !== undefined,
    );
    const own = new Set(run.measures.filter((it) => it.entity === entity).map((it) => it.part));
    const linkRow = (/** @type {Link} */ link) =>
      row(
        this.#jump(linkName(link), { kind: "link", id: link.index }),
        !link.up.at(moment) && "down",
      );
    return [
      group("State", state ? [row(state, muted(`since ${since}`))] : []),
      group(
        "Values",
        listed(
          values.filter(([, value]) => value !== undefined),
          ([name, value]) => row(name, value),
        ),
      ),
      group("Processes", processRows(run, run.processes.at(moment, entity, MOST_ROWS + 1), entity)),
      group("Deferred messages", deferred),
      group("Links", listed(links, linkRow)),
      group(
        "Parts",
        listed(
          parts(run).filter(({ name }) => own.has(name)),
          (it) => this.#partRow(it),
        ),
      ),
    ];
  }

  /** @param {Link} link */
  #link(link) {
    const { run, moment, live } = this.#app;
    const up = link.up.at(moment);
    if (up === undefined) return [make("p", { className: "muted" }, "It has not been made yet.")];
    const names = { from: link.from.name, port: link.port, to: link.to.name };
    const onclick = () => this.#playback.intervene((model) => model.setLink(names, !up));
    const flying = run.messages.inFlight(moment).filter((message) => message.link === link);
    return [
      make("p", {}, live && make("button", { onclick }, up ? "Break link" : "Mend link")),
      group("Link", [
        row("state", up ? "up" : "down"),
        row("delay", timeText(link.delay.at(moment) ?? 0)),
        row("inbox", link.inbox.name),
      ]),
      group("Ends", [this.#entityRow(link.from), this.#entityRow(link.to)]),
      group(
        "On the way",
        listed(flying, ({ text, due }) => row(text, muted(`due ${run.when(due)}`))),
      ),
    ];
  }

  /** @param {string} name */
  #part(name) {
    const { run, moment } = this.#app;
    const measures = run.measures.filter(({ part }) => part === name);
    const waiting = run.processes
      .at(moment, null, MOST_SEARCHED)
      .filter(({ waits }) => waits.some(({ part }) => part === name));
    const facts = this.#askLive(name).filter(({ kind }) => kind !== "entity");
    return [
      group(
        "Values",
        figureRows(measures.map(({ quantity, track }) => [quantity, track.at(moment) ?? null])),
      ),
      group("Waiting", processRows(run, waiting)),
      ...facts
        .flatMap(({ sections }) => sections)
        .filter(({ title }) => !/wait/i.test(title))
        .map(({ title, lines }) =>
          group(
            title,
            listed(lines, (line) => row(line)),
          ),
        ),
    ];
  }

  /** @param {string} name @param {string} kind */
  #statistics(name, kind) {
    const { run, live } = this.#app;
    if (live) {
      const found = this.#askLive(name).filter(
        (it) => (it.kind === "entity") === (kind === "entity"),
      );
      return group("Statistics so far", figureRows(found.flatMap(({ figures }) => figures)));
    }
    const figures = run.report?.statistics[name]?.figures ?? {};
    return group("Statistics of the whole run", figureRows(Object.entries(figures)));
  }

  /**
   * What the live model last said of a name, asking again if it has moved since. It knows only
   * the present, so there is nothing while the user looks back.
   * @param {string} name
   */
  #askLive(name) {
    const app = this.#app;
    if (!app.live || !app.atEnd) return [];
    const question = JSON.stringify([name, app.moment, app.run.revision]);
    if (!this.#asking && question !== this.#answer.question) {
      this.#asking = true;
      const answered = app.live.inspect(name).catch(() => []);
      answered.then((found) => {
        this.#answer = { name, question, found };
        this.#asking = false;
        app.redraw();
      });
    }
    return this.#answer.name === name ? this.#answer.found : [];
  }
}
