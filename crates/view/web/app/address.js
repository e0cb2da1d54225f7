// The part of the address after `#`, which keeps the moment, the selection and the views.

import { timeText } from "../run/words.js";
import { keyOf, selectionOf } from "./names.js";

/** Browsers limit how often a page may change its address. */
const WRITE_MILLISECONDS = 350;

/** @param {import("./app.js").App} app @param {import("./panes.js").Panes} panes */
export function keepAddress(app, panes) {
  const { run } = app;

  function read() {
    const given = new URLSearchParams(location.hash.slice(1));
    const [time, event] = ["time", "event"].map((key) => Number(given.get(key) || NaN));
    // The time counts only if it lies between the event and the next.
    const first = event >= 0 ? run.momentOf(event) : null;
    const fits = first && time >= first.time && time <= (run.after(first) ?? app.end).time;
    if (first) app.seek(fits ? { time, event: first.event } : first);
    else if (time >= 0) app.seek(time);
    app.select(selectionOf(run, given.get("select")));
    panes.show(given.get("views")?.split(",") ?? firstViews(app));
    panes.beside = given.has("beside");
  }

  function write() {
    const kept = new URLSearchParams();
    if (!(app.live && app.atEnd)) {
      kept.set("time", timeText(app.moment.time));
      kept.set("event", String(app.moment.event));
    }
    const key = keyOf(run, app.selection);
    if (key) kept.set("select", key);
    kept.set("views", panes.names.join(","));
    if (panes.beside) kept.set("beside", "1");
    const hash = `#${kept}`.replace(/%2C|%3A/g, decodeURIComponent);
    try {
      if (hash !== location.hash) history.replaceState(null, "", hash);
    } catch {
      // A page in a sandboxed frame has no address of its own.
    }
  }

  read();
  addEventListener("hashchange", read);
  let due = false;
  app.on("redraw", () => {
    if (due) return;
    due = true;
    setTimeout(() => {
      due = false;
      write();
    }, WRITE_MILLISECONDS);
  });
}

/** The views that have most to show of this model. @param {import("./app.js").App} app */
function firstViews({ run, live }) {
  if (run.entities.length === 0)
    return live || run.measures.length > 0 ? ["graphs", "log"] : ["log"];
  const isTimed =
    run.states.length > 0 || run.links.length > 0 || (live && run.measures.length === 0);
  return ["diagram", isTimed ? "timing" : run.measures.length > 0 ? "graphs" : "log"];
}
