// A run, as every view sees it. Nothing is replayed: whatever changes is a `Track` or a set of
// spans over the log, searched by bisection, so any moment can be asked about in any order.
//
//     const run = await loadRun();                      // from ./payload.js
//     const moment = run.momentAt(12.5);
//     run.entity("cpu").state.at(moment);               // "busy"
//     run.messages.inFlight(moment);                    // [{from, to, link, sent, due, text}]
//     run.processes.at(moment, run.entity("cpu"));      // [{name, waits: [{text, since, at}]}]

import { Calendar } from "./calendar.js";
import { bisect } from "./column.js";
import { Log, openPiece } from "./log.js";
import { Inbox, Messages } from "./messages.js";
import { readLevel, readMove } from "./motion.js";
import { Processes } from "./processes.js";
import { Track } from "./track.js";
import { phrase, timeText } from "./words.js";

/** @typedef {import("./log.js").Moment} Moment */
/** @typedef {import("./messages.js").Message} Message */

/**
 * @typedef {object} Entity
 * @property {number} index Its place in `run.entities`.
 * @property {string} name Unique in the run.
 * @property {Moment} born When it is first heard of.
 * @property {Track<import("./motion.js").Move>} position Empty if it is never placed.
 * @property {boolean} glides Whether it ever does.
 * @property {Track<number[][]>} line The points that it is drawn through, if it is a line.
 * @property {Track<import("./motion.js").Level>} level
 * @property {Track<{radius: number, time: number, due: number}>} ring
 * @property {Track<string>} state
 * @property {Track<Record<string, any>>} icon Each `icon` that it is given, perhaps for one `state`.
 * @property {Map<string, Track<string>>} values Its shown values, by name.
 * @property {Map<string, Inbox>} inboxes
 * @property {Link[]} links Those that leave it.
 */

/**
 * @typedef {object} Link
 * @property {number} index Its place in `run.links`.
 * @property {Entity} from
 * @property {string} port
 * @property {Entity} to
 * @property {Inbox} inbox
 * @property {Track<boolean>} up `undefined` before the link is made.
 * @property {Track<number>} delay
 * @property {Track<number[][]>} via The points that it is drawn through, each as `[x, y]`.
 * @property {Track<boolean>} curved
 */

/**
 * @typedef {object} Measure
 * @property {string} part
 * @property {string} quantity
 * @property {Entity | null} entity The first whose process measures the part, if any does.
 * @property {Track<number>} track
 */

/**
 * The object that `--json` prints. A bin's infinite edge is `null`.
 * @typedef {object} Report
 * @property {number} end_time
 * @property {number} events
 * @property {string} ending
 * @property {Record<string, string>} parameters
 * @property {Record<string, Statistics>} statistics
 * @property {{process: string, waits: string, since: number, place: string | null}[]} blocked
 * @property {string[]} warnings
 * @property {{message: string, process: string | null, place: string | null}} [error]
 */

/**
 * @typedef {object} Statistics
 * @property {string} kind
 * @property {Record<string, number | null>} figures
 * @property {{from: number | null, to: number | null, count: number}[]} [bins]
 */

/**
 * What decided the run, and what the recording was limited to. The seed is text, since it may pass
 * 2^53.
 * @typedef {object} Header
 * @property {string} model
 * @property {string} seed
 * @property {Record<string, string>} parameters
 * @property {string[]} entities Patterns; none stands for all.
 * @property {number | null} from
 * @property {number | null} to
 * @property {string | null} [start] The date at time 0.
 * @property {number | null} [unit_seconds]
 */

export class Run {
  /** Rises with every change. */
  revision = 0;
  /** Rises when the run is cut back or begun afresh, after which objects from it may be stale. */
  generation = 0;
  /** @type {Header} */
  header = { model: "", seed: "", parameters: {}, entities: [], from: null, to: null };
  /** If the run starts on a date. @type {Calendar | null} */
  calendar = null;
  /** The final report, which a page made from a trace lacks. @type {Report | null} */
  report = null;
  /** The `closes` record, if the run is over. @type {import("./log.js").TraceRecord | null} */
  closing = null;
  /** Whether recording stopped at the limit of size. */
  full = false;
  /** @type {Entity[]} */
  entities = [];
  /** @type {Link[]} */
  links = [];
  /** @type {Measure[]} */
  measures = [];
  /** The name of every state, in order of first use. @type {string[]} */
  states = [];
  /** A time as its date, if it has one, and otherwise as its number. @param {number} time */
  when = (time) => this.calendar?.date(time) ?? timeText(time);
  /** @type {import("./words.js").Phrases} */
  #phrases = {};
  /** What a record says. @param {import("./log.js").TraceRecord} record */
  phrase = (record) => phrase(record, this.#phrases, this.when);
  log = new Log();
  messages = new Messages(this.log);
  processes = new Processes(this.log, this.phrase);

  /** @type {Map<string, Entity>} */
  #entities = new Map();
  /** @type {Map<string, Measure>} */
  #measures = new Map();
  /** By shape, what to do with a row. @type {((row: number) => void)[]} */
  #indexers = [];

  /**
   * Adds a piece from the encoder. An encoder's first piece replaces all that came before.
   * @param {Uint8Array} bytes
   */
  append(bytes) {
    const piece = openPiece(bytes);
    const { about } = piece;
    if (about.header) {
      this.cutBack(-1);
      this.header = about.header;
      this.#phrases = about.phrases;
      this.calendar = Calendar.of(this.header);
      this.log = new Log();
      this.messages = new Messages(this.log);
      this.processes = new Processes(this.log, this.phrase);
    }
    const [log, indexers, first] = [this.log, this.#indexers, this.log.length];
    log.append(piece);
    for (let row = first; row < log.length; row++) {
      this.messages.catchUp(row);
      (indexers[log.shape[row]] ??= this.#indexer(row))(row);
    }
    this.full = about.full;
    this.report = about.report ?? this.report;
    this.closing = about.closing ?? this.closing;
    this.revision++;
  }

  /**
   * Forgets everything after an event; -1 forgets event 0 too.
   * @param {number} event
   */
  cutBack(event) {
    const rows = this.log.rowsBy({ event });
    /** @param {Track<unknown>} track */
    const remains = (track) => (track.cutBack(rows), track.length > 0);
    this.entities = this.entities.filter((it) => it.born.event <= event);
    this.#entities = new Map(this.entities.map((it) => [it.name, it]));
    this.links = this.links.filter((it) => remains(it.up) && remains(it.delay));
    this.links.forEach((link, index) => (link.index = index));
    this.links.forEach((link) => [link.via, link.curved].forEach(remains));
    this.measures = this.measures.filter((it) => remains(it.track));
    this.#measures = new Map([...this.#measures].filter(([, it]) => it.track.length));
    for (const entity of this.entities) {
      const { position, line, level, ring, state, icon } = entity;
      [position, line, level, ring, state, icon].forEach(remains);
      entity.values = new Map([...entity.values].filter(([, track]) => remains(track)));
      entity.links = entity.links.filter((it) => it.up.length);
      entity.inboxes.forEach((inbox) => inbox.cutBack(rows));
    }
    this.messages.cutBack(rows);
    this.processes.cutBack(rows);
    this.log.cutBack(rows);
    this.#indexers = [];
    this.report = this.closing = null;
    this.generation++;
    this.revision++;
  }

  /** @param {string} name */
  entity(name) {
    return this.#entities.get(name);
  }

  /** The first moment that is held. */
  get start() {
    const { from } = this.header;
    if (!from) return this.momentOf(0);
    const rows = this.log.rowsUntil(from);
    return { time: Math.min(from, this.end.time), event: rows ? this.log.event(rows - 1) : 0 };
  }

  /** The last moment that is held. @returns {Moment} */
  get end() {
    const { log } = this;
    if (!log.length) return { time: 0, event: 0 };
    return { time: log.time(log.length - 1), event: log.event(log.length - 1) };
  }

  /** The part of the run that is held, and a sentence to show if that is not the whole of it. */
  get window() {
    const { start, end, closing, header } = this;
    const sentences = [];
    const endsEarly = this.full || (closing !== null && closing.time > end.time);
    if (start.time > 0 || endsEarly) {
      const count = (/** @type {number} */ events) => events.toLocaleString("en-GB");
      const whole = closing ? ` of ${count(closing.event)}` : "";
      sentences.push(
        `This page holds only times ${this.when(start.time)} to ${this.when(end.time)},` +
          ` up to event ${count(end.event)}${whole}.`,
      );
    }
    if (this.full)
      sentences.push("It is full: record a later part with --html-from or --trace-from.");
    if (header.entities.length) sentences.push(`It holds only ${header.entities.join(", ")}.`);
    return { from: start.time, to: end.time, notice: sentences.join(" ") || null };
  }

  /**
   * The moment at a time, after every event at or before it.
   * @param {number} time
   * @returns {Moment}
   */
  momentAt(time) {
    const { starts, times, events } = this.log;
    return { time, event: events[bisect(starts.length, (it) => times[it] <= time) - 1] ?? 0 };
  }

  /**
   * The moment just after an event, or after the last before it that is held.
   * @param {number} event
   * @returns {Moment}
   */
  momentOf(event) {
    const { starts, times, events } = this.log;
    const held = events[bisect(starts.length, (it) => events[it] <= event) - 1] ?? 0;
    const first = bisect(starts.length, (it) => events[it] < held);
    return {
      time: first < starts.length && events[first] === held ? times[first] : 0,
      event: held,
    };
  }

  /**
   * The next event that is held, or `null` at the end.
   * @param {Moment} moment
   */
  after(moment) {
    const row = this.log.rowsBy(moment);
    return row < this.log.length ? this.momentOf(this.log.event(row)) : null;
  }

  /**
   * A line of the log. There are `log.length`, of which `log.rowsBy(moment)` have happened.
   * @param {number} row
   */
  line(row) {
    const record = this.log.record(row);
    const { time, event, kind, process = "", owner } = record;
    /** @type {string} */
    const who = owner === undefined ? process : `${process} (${owner})`;
    return { time, event, kind, who, text: this.phrase(record), record };
  }

  /**
   * What to do with each row that has the shape of this one.
   * @param {number} first
   * @returns {(row: number) => void}
   */
  #indexer(first) {
    const { log, messages, processes } = this;
    const fixed = log.fixed(first);
    const entity = (key = "entity") => this.#meet(fixed[key], first);
    const inbox = () =>
      entry(
        entity("to").inboxes,
        fixed.inbox,
        () => new Inbox(entity("to"), fixed.inbox, messages),
      );
    /** @type {(track: Track<unknown>) => (row: number) => void} */
    const change =
      ({ rows }) =>
      (row) =>
        rows.push(row);
    switch (fixed.kind) {
      case "creates":
        entity();
        break;
      case "places":
      case "glides":
      case "hides":
        entity().glides ||= fixed.kind === "glides";
        return change(entity().position);
      case "stretches":
        return change(entity().line);
      case "fills":
        return change(entity().level);
      case "rings":
        return change(entity().ring);
      case "wears":
        return change(entity().icon);
      case "enters":
        if (!this.states.includes(fixed.state)) this.states.push(fixed.state);
        return change(entity().state);
      case "shows":
        return change(
          entry(entity().values, fixed.name, () => new Track(log, (it) => log.textOf(it))),
        );
      case "measures":
        return change(this.#measure(first).track);
      case "links": {
        const { up, delay } = this.#link(entity("from"), fixed.port, inbox());
        return (row) => [up, delay].forEach((track) => track.rows.push(row));
      }
      case "bends":
      case "curves": {
        // It follows the making of its link, so of two ports with one name it means the later.
        const { links } = entity("from");
        return (row) => {
          const link = links.findLast((it) => it.port === fixed.port);
          link?.[fixed.kind === "bends" ? "via" : "curved"].rows.push(row);
        };
      }
      case "spawns":
        return (row) => processes.spawn(row);
      case "waits":
        if (fixed.on === "message") inbox();
        return (row) => processes.wait(row);
      case "ends":
        return (row) => processes.end(row);
      case "sends":
      case "hands_over":
      case "loses":
      case "puts_back": {
        const [from, target] = ["from" in fixed ? entity("from") : null, inbox()];
        const link =
          from?.links.find((it) => it.port === fixed.port && it.inbox === target) ?? null;
        messages.routes[log.shape[first]] = { from, to: target.entity, link, inbox: target };
        if (fixed.kind === "sends") return (row) => messages.send(row);
        if (fixed.kind === "hands_over") return (row) => messages.handOver(row);
        if (fixed.kind === "loses") return (row) => messages.lose(row);
        return (row) => messages.putBack(row);
      }
      case "event":
      case "cancels":
        if (fixed.kind === "event" && fixed.cause !== "message") break;
        return (row) => messages.land(row);
      case "defers":
      case "receives": {
        const target = inbox();
        if (fixed.kind === "defers") return (row) => messages.defer(row, target);
        return (row) => messages.take(row, target);
      }
    }
    return ignore;
  }

  /** @param {string} name @param {number} row */
  #meet(name, row) {
    const { log } = this;
    return entry(this.#entities, name, () => {
      /** @type {Entity} */
      const entity = {
        index: this.entities.length,
        name,
        born: { time: log.time(row), event: log.event(row) },
        position: new Track(log, (it) => readMove(log, it)),
        glides: false,
        line: new Track(log, (it) => log.textOf(it)),
        level: new Track(log, (it) => readLevel(log, it)),
        ring: new Track(log, (it) => ({ radius: log.fixed(it).radius, time: log.time(it), due: log.number[it] })),
        state: new Track(log, (it) => log.fixed(it).state),
        icon: new Track(log, (it) => log.fixed(it)),
        values: new Map(),
        inboxes: new Map(),
        links: [],
      };
      this.entities.push(entity);
      return entity;
    });
  }

  /** @param {Entity} from @param {string} port @param {Inbox} inbox */
  #link(from, port, inbox) {
    const { log } = this;
    let link = from.links.find((it) => it.port === port && it.inbox === inbox);
    if (!link) {
      const up = new Track(log, (it) => log.fixed(it).up);
      const delay = new Track(log, (it) => log.record(it).delay);
      const via = new Track(log, (it) => log.fixed(it).via);
      const curved = new Track(log, () => true);
      const to = inbox.entity;
      link = { index: this.links.length, from, port, to, inbox, up, delay, via, curved };
      this.links.push(link);
      from.links.push(link);
    }
    return link;
  }

  /** @param {number} row */
  #measure(row) {
    const { log } = this;
    const { part, quantity, owner } = log.fixed(row);
    const measure = entry(this.#measures, JSON.stringify([part, quantity]), () => {
      /** @type {Measure} */
      const made = { part, quantity, entity: null, track: new Track(log, (it) => log.number[it]) };
      this.measures.push(made);
      return made;
    });
    if (owner !== undefined) measure.entity ??= this.#meet(owner, row);
    return measure;
  }
}

function ignore() {}

/**
 * @template T
 * @param {Map<string, T>} map @param {string} key @param {() => T} make
 */
function entry(map, key, make) {
  if (!map.has(key)) map.set(key, make());
  return /** @type {T} */ (map.get(key));
}
