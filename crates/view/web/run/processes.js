// The processes that are alive at a moment, and what each waits on.

import { Column, NONE, bisect, withRoom } from "./column.js";
import { Spans } from "./track.js";

/** @typedef {import("./log.js").Log} Log */
/** @typedef {import("./log.js").Moment} Moment */

/**
 * @typedef {object} Process
 * @property {string} name
 * @property {string | null} entity The name of the entity that it belongs to.
 * @property {number} spawned
 * @property {{text: string, since: number, at?: string, part?: string}[]} waits What it began to
 *   wait on when it last blocked; `text` is such as "waits for a message in cpu.in".
 */

export class Processes {
  #lives = new Spans();
  /** By the number of a name: one more than the index of its latest life. */
  #named = new Int32Array(0);
  /** Each wait's row, and the wait before it of the same process; each life's last wait. */
  #waitRows = new Column();
  #earlier = new Column();
  #lastWait = new Column();
  /** The waits of those lives that have been asked about, in order. */
  #histories = /** @type {Map<number, number[]>} */ (new Map());

  /** @param {Log} log @param {(record: import("./log.js").TraceRecord) => string} phrase What a record says. */
  constructor(log, phrase) {
    this.phrase = phrase;
    this.log = log;
  }

  /**
   * Those alive at a moment, oldest first: all, or those of one entity.
   * @param {Moment} moment
   * @param {{name: string} | null} [entity]
   * @returns {Process[]}
   */
  at(moment, entity = null, limit = 100) {
    const { log } = this;
    const [rows, starts] = [log.rowsBy(moment), this.#lives.starts.items];
    const lives = this.#lives
      .within(rows, rows, entity ? Infinity : limit)
      .filter((life) => !entity || log.fixed(starts[life]).entity === entity.name);
    return lives.slice(0, limit).map((life) => ({
      name: log.textOf(starts[life]),
      entity: log.fixed(starts[life]).entity ?? null,
      spawned: log.time(starts[life]),
      waits: this.#waits(life, rows),
    }));
  }

  /** @param {number} life @param {number} rows */
  #waits(life, rows) {
    const { log } = this;
    const history = this.#history(life);
    const end = bisect(history.length, (it) => history[it] < rows);
    let start = Math.max(end - 1, 0);
    while (start > 0 && this.#isOneTurn(history[start - 1], history[start])) start--;
    return history.slice(start, end).map((row) => {
      const record = log.record(row);
      return { text: this.phrase(record), since: record.time, at: record.at, part: record.part };
    });
  }

  /** @param {number} first @param {number} second */
  #isOneTurn(first, second) {
    const { log } = this;
    for (let row = second; row > first; row--) {
      if (log.process[row] === log.process[first] && log.fixed(row).kind === "resumes")
        return false;
    }
    return true;
  }

  /** @param {number} life */
  #history(life) {
    const history = this.#histories.get(life) ?? [];
    const [rows, known] = [this.#waitRows.items, history.at(-1) ?? -1];
    const fresh = [];
    let wait = this.#lastWait.items[life];
    for (; wait !== NONE && rows[wait] > known; wait = this.#earlier.items[wait]) {
      fresh.push(rows[wait]);
    }
    for (const row of fresh.reverse()) history.push(row);
    this.#histories.set(life, history);
    return history;
  }

  /** @param {number} row */
  spawn(row) {
    const name = this.log.text[row];
    this.#named = withRoom(this.#named, name + 1);
    this.#named[name] = this.#lives.open(row) + 1;
    this.#lastWait.push(NONE);
  }

  /** @param {number} row */
  wait(row) {
    const life = this.#lifeOf(row);
    if (life < 0) return;
    this.#earlier.push(this.#lastWait.items[life]);
    this.#lastWait.items[life] = this.#waitRows.length;
    this.#waitRows.push(row);
  }

  /** @param {number} row */
  end(row) {
    const life = this.#lifeOf(row);
    if (life >= 0) this.#lives.close(life, row);
  }

  /** @param {number} row */
  #lifeOf(row) {
    const name = this.log.process[row];
    return name < this.#named.length ? this.#named[name] - 1 : -1;
  }

  /** @param {number} rows */
  cutBack(rows) {
    const [lives, last, waits] = [this.#lives, this.#lastWait.items, this.#waitRows.below(rows)];
    for (let life = lives.starts.below(rows); life < lives.length; life++) {
      this.#named[this.log.text[lives.starts.items[life]]] = 0;
    }
    lives.cutBack(rows);
    for (const life of lives.within(rows, rows, Infinity)) {
      this.#named[this.log.text[lives.starts.items[life]]] = life + 1;
      while (last[life] !== NONE && last[life] >= waits)
        last[life] = this.#earlier.items[last[life]];
    }
    this.#lastWait.length = lives.length;
    this.#waitRows.length = this.#earlier.length = waits;
    this.#histories.clear();
  }
}
