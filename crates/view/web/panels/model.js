// The controls of a live model: parameters, live values, breakpoints and past interventions.

import { byId, group, make, muted, notify, patch, quietButton, row } from "../app/elements.js";
import { timeText } from "../run/words.js";

const MOST_INTERVENTIONS = 8;

/** @param {{name: string, value: string}} setting @param {Node} [button] */
function field({ name, value }, button) {
  const input = make("input", {
    name: "value",
    defaultValue: value,
    ariaLabel: name,
    autocomplete: "off",
  });
  return make("div", { className: "field" }, make("span", {}, name), input, button);
}

/**
 * A form whose fields go back to the model's own values once it has taken theirs.
 * @param {(texts: string[]) => Promise<boolean>} submit @param {...Node} children
 */
function form(submit, ...children) {
  /** @param {SubmitEvent} event */
  async function onsubmit(event) {
    event.preventDefault();
    const target = /** @type {HTMLFormElement} */ (event.target);
    const texts = new FormData(target).getAll("value").map(String);
    if (await submit(texts)) target.reset();
  }
  return make("form", { onsubmit }, ...children);
}

/**
 * @param {import("../app/app.js").App} app
 * @param {import("../live/client.js").Live} live
 * @param {import("../app/playback.js").Playback} playback
 * @returns {() => void} What brings the controls up to date.
 */
export function modelControls(app, live, playback) {
  const element = byId("live");
  element.hidden = false;

  function condition() {
    const { running, behind, failed, ended } = live.status;
    if (!live.connected) return "not connected";
    if (running) return behind ? "running, behind time" : "running";
    return failed ? "failed" : ended ? "ended" : "paused";
  }

  function parameters() {
    const settings = live.status.parameters;
    /** @param {string[]} texts */
    const restart = (texts) => {
      const changed = settings.flatMap(({ name, value }, it) =>
        texts[it] === value ? [] : [[name, texts[it]]],
      );
      return playback.restart(Object.fromEntries(changed));
    };
    const fields = group(
      "Parameters",
      settings.map((setting) => field(setting)),
    );
    return form(restart, fields, make("p", {}, make("button", {}, "Restart")));
  }

  function values() {
    const forms = live.status.values.map((setting) => {
      const button = make("button", { ariaLabel: `Set ${setting.name}` }, "Set");
      const set = (/** @type {string[]} */ [text]) =>
        playback.intervene(() => live.setValue(setting.name, text));
      return form(set, field(setting, button));
    });
    return group("Live values", forms);
  }

  function breakpoints() {
    const placeholder = "time 40, state busy, a name";
    const input = make("input", {
      name: "value",
      placeholder,
      ariaLabel: "New breakpoint",
      required: true,
    });
    const add = (/** @type {string[]} */ [text]) =>
      playback.command(() => live.addBreakpoint(text));
    const rows = live.status.breakpoints.map(({ number, text }) => {
      const remove = () => playback.command(() => live.deleteBreakpoint(number));
      return row(text, quietButton("×", `Delete breakpoint ${number}`, remove));
    });
    const entry = make("div", { className: "field" }, input, make("button", {}, "Add"));
    return group("Breakpoints", [form(add, entry), ...rows]);
  }

  function interventions() {
    const rows = live.status.interventions
      .slice(-MOST_INTERVENTIONS)
      .map(({ event, time, text }) => {
        return row(
          text,
          muted(`${event > live.status.event ? "to come, " : ""}at ${timeText(time)}`),
        );
      });
    return group("Interventions", rows);
  }

  return () => {
    const { message, failed, event } = live.status;
    notify("connection", live.connected ? null : "The model's server does not answer.", true);
    notify("failure", failed ? message : null, true);
    patch(element, [
      make(
        "header",
        {},
        make("h2", {}, "Live model"),
        make("span", { id: "condition", className: "muted" }, condition()),
      ),
      make("p", { id: "stop", hidden: failed || !message }, message),
      make(
        "p",
        { className: "muted", hidden: app.atEnd },
        `Looking back: the model is at event ${event}. A change takes it back to here.`,
      ),
      parameters(),
      values(),
      breakpoints(),
      interventions(),
    ]);
  };
}
