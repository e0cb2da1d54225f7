// Moving the moment: along a recording, or with a live model.
//
// In a live page the cursor follows the model until the user looks back. It then moves along the
// recording as in a replay, and takes the model along again when it reaches it.

import { notify } from "./elements.js";
import { keyOf, selectionOf } from "./names.js";

/** @typedef {import("./app.js").App} App */
/** @typedef {import("../live/client.js").Live} Live */

/** A hidden tab gets no frames, and should not leap ahead on its return. */
const LONGEST_FRAME_SECONDS = 0.25;
const SAMPLED_MESSAGES = 101;

/** The speeds 1, 2, 5, 10, 20 and so on, by number. @param {number} rung */
export function speedAt(rung) {
  return Number(`${[1, 2, 5][((rung % 3) + 3) % 3]}e${Math.floor(rung / 3)}`);
}

/** @param {number} speed */
export const rungOf = (speed) => Math.round(3 * Math.log10(speed));

/** A speed at which the eye can follow events and messages. @param {App} app */
function watchableSpeed({ run }) {
  const { start, end, messages } = run;
  const gap = (end.time - start.time) / (end.event - start.event);
  if (!(gap > 0)) return 1;
  const brisk = gap * Math.max(2, run.entities.length / 2);
  const flights = Array.from(
    { length: Math.min(messages.length, SAMPLED_MESSAGES) },
    (_, index) => {
      const { sent, due } = messages.get(index);
      return due - sent;
    },
  );
  const timed = flights.filter((flight) => flight > 0).sort((a, b) => a - b);
  const typical = timed[timed.length >> 1] ?? Infinity;
  return speedAt(rungOf(Math.min(brisk, Math.max(typical, brisk / 4))));
}

export class Playback {
  #app;
  /** Whether the cursor is moving along the recording. */
  #replaying = false;
  #following = true;
  /** @type {number | null} */
  #lastFrame = null;
  /** @type {string | null} */
  #selected = null;
  #generation;

  /** @param {App} app */
  constructor(app) {
    const { live, run } = app;
    this.#app = app;
    this.#generation = run.generation;
    app.speed = watchableSpeed(app);
    if (!live) return;
    app.on("moment", () => (this.#following = app.atEnd));
    app.on("selection", () => (this.#selected = keyOf(run, app.selection)));
    live.onChange(() => this.#follow(live));
    this.#follow(live);
  }

  /** The live model, if the cursor is with it. */
  get #model() {
    return this.#following ? this.#app.live : null;
  }

  /** @param {Live} live */
  #follow(live) {
    const app = this.#app;
    const { run } = app;
    if (run.generation !== this.#generation) {
      this.#generation = run.generation;
      app.selection = selectionOf(run, this.#selected);
    }
    app.speed = live.status.speed ?? Infinity;
    app.seek(this.#following ? app.end : app.moment);
    app.emit("run");
    this.#setReplaying(this.#replaying && !this.#following);
  }

  /** @param {boolean} replaying */
  #setReplaying(replaying) {
    const app = this.#app;
    if (replaying !== this.#replaying) this.#lastFrame = null;
    this.#replaying = replaying;
    const playing = replaying || Boolean(app.live?.connected && app.live.status.running);
    if (playing === app.playing) return;
    app.playing = playing;
    app.emit("playing");
  }

  /**
   * Gives the live model a command, and shows a refusal.
   * @param {(live: Live) => Promise<unknown>} command
   * @returns {Promise<boolean>} Whether it was carried out.
   */
  async command(command) {
    const { live } = this.#app;
    try {
      if (live) await command(live);
      notify("command", null);
      return true;
    } catch (error) {
      notify("command", error instanceof Error ? error.message : String(error), true);
      return false;
    }
  }

  /** Changes the live model at the moment being shown. @param {(live: Live) => Promise<unknown>} change */
  intervene(change) {
    return this.command(async (live) => {
      if (!this.#following) await live.goto(this.#app.moment.event);
      this.#app.seek(this.#app.end);
      await change(live);
    });
  }

  /** @param {Record<string, string>} parameters */
  restart(parameters) {
    return this.command(async (live) => {
      await live.restart(parameters);
      this.#app.seek(this.#app.end);
    });
  }

  toggle() {
    const app = this.#app;
    if (app.playing) this.pause();
    else if (this.#model && !this.#model.status.ended) this.command((live) => live.run());
    else {
      if (app.atEnd) app.seek(app.run.start);
      this.#setReplaying(true);
    }
  }

  pause() {
    this.#setReplaying(false);
    if (this.#app.live?.status.running) this.command((live) => live.pause());
  }

  step(events = 1) {
    const app = this.#app;
    if (this.#model) return void this.command((live) => live.step(events));
    this.pause();
    for (let step = 0; step < events; step++) app.seek(app.run.after(app.moment) ?? app.end);
  }

  back(events = 1) {
    const app = this.#app;
    if (this.#model) return void this.command((live) => live.back(events));
    this.pause();
    app.seek(app.run.momentOf(Math.max(app.moment.event - events, 0)));
  }

  /** Goes to an event, running a live model on to it if need be. @param {number} event */
  goto(event) {
    const app = this.#app;
    app.seek(app.run.momentOf(event));
    if (!app.live || event <= app.end.event) return;
    app.seek(app.end);
    this.command((live) => live.goto(event));
  }

  /** @param {number} speed Infinity is flat out, for a live model. */
  setSpeed(speed) {
    this.#app.speed = speed;
    this.#app.emit("playing");
    this.command((live) => live.setSpeed(speed));
  }

  /** @param {number} rungs */
  changeSpeed(rungs) {
    const { speed } = this.#app;
    if (speed < Infinity)
      this.setSpeed(speedAt(Math.min(Math.max(rungOf(speed) + rungs, -27), 27)));
    else if (rungs < 0) this.setSpeed(watchableSpeed(this.#app));
  }

  /** Moves the cursor for a frame. @param {number} now In milliseconds. */
  advance(now) {
    if (!this.#replaying) return;
    const app = this.#app;
    const seconds = Math.min((now - (this.#lastFrame ?? now)) / 1000, LONGEST_FRAME_SECONDS);
    this.#lastFrame = now;
    app.seek(app.speed === Infinity ? app.end : app.moment.time + seconds * app.speed);
    if (!app.atEnd) return;
    this.#setReplaying(false);
    if (app.live && !app.live.status.ended) this.command((live) => live.run());
  }
}
