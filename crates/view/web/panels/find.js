// Finding an entity, part or link by some of its name.

import { byId, inputById, make, muted } from "../app/elements.js";
import { everything } from "../app/names.js";

const MOST_MATCHES = 12;

/** @param {import("../app/app.js").App} app */
export function find(app) {
  const [field, list] = [inputById("wanted"), byId("found")];
  /** @type {import("../app/names.js").Named[]} */
  let matches = [];
  let chosen = 0;

  /** @param {boolean} open */
  function show(open) {
    list.hidden = !open;
    field.ariaExpanded = String(open);
    field.setAttribute("aria-activedescendant", open && matches.length ? `match-${chosen}` : "");
    const items = matches.map(({ name, kind }, place) => {
      const properties = {
        id: `match-${place}`,
        role: "option",
        ariaSelected: String(place === chosen),
      };
      return make(
        "li",
        { ...properties, onclick: () => take(place) },
        make("span", {}, name),
        muted(kind),
      );
    });
    list.replaceChildren(
      ...(items.length ? items : [make("li", {}, muted("Nothing has that name"))]),
    );
  }

  /** @param {number} place */
  function take(place) {
    if (!matches[place]) return;
    app.select(matches[place]);
    app.emit("reveal");
    field.value = "";
    field.blur();
  }

  field.oninput = field.onfocus = () => {
    const wanted = field.value.trim().toLowerCase();
    const found = everything(app.run).filter(({ name }) => name.toLowerCase().includes(wanted));
    const isExact = (/** @type {{name: string}} */ { name }) =>
      Number(name.toLowerCase() === wanted);
    matches = found.sort((a, b) => isExact(b) - isExact(a)).slice(0, MOST_MATCHES);
    chosen = 0;
    show(true);
  };
  field.onblur = () => show(false);
  // The field must keep the focus until the click is over.
  list.onmousedown = (press) => press.preventDefault();
  field.onkeydown = (press) => {
    if (press.key === "Enter") take(chosen);
    else if (press.key === "Escape") field.blur();
    else if (press.key === "ArrowDown" || press.key === "ArrowUp") {
      chosen =
        (chosen + (press.key === "ArrowDown" ? 1 : matches.length - 1)) % matches.length || 0;
      show(true);
    } else return;
    press.preventDefault();
  };
}
