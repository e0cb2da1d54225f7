// The names of things that can be selected, which outlast a restart as their indices may not.

/** @typedef {import("./app.js").Selection} Selection */
/** @typedef {import("../run/run.js").Run} Run */
/** @typedef {Selection & {name: string}} Named */

/** @param {import("../run/run.js").Link} link */
export const linkName = ({ from, port, to }) => `${from.name}.${port} → ${to.name}`;

/** @param {Run} run @param {Selection | null} selection @returns {string | undefined} */
export function nameOf(run, selection) {
  if (!selection) return undefined;
  const { kind, id } = selection;
  if (kind === "link") return run.links[id] && linkName(run.links[id]);
  return kind === "entity" ? run.entities[id]?.name : run.measures[id]?.part;
}

/** @param {Run} run @returns {Named[]} */
export function parts(run) {
  /** @type {Map<string, Named>} */
  const found = new Map();
  run.measures.forEach(({ part: name }, id) => {
    if (!found.has(name)) found.set(name, { kind: "part", id, name });
  });
  return [...found.values()];
}

/** @param {Run} run @returns {Named[]} */
export function everything(run) {
  /** @type {Named[]} */
  const entities = run.entities.map(({ name }, id) => ({ kind: "entity", id, name }));
  /** @type {Named[]} */
  const links = run.links.map((link, id) => ({ kind: "link", id, name: linkName(link) }));
  return [...entities, ...parts(run), ...links];
}

/** Such as `entity:cpu`. @param {Run} run @param {Selection | null} selection */
export function keyOf(run, selection) {
  const name = nameOf(run, selection);
  return name === undefined ? null : `${selection?.kind}:${name}`;
}

/** @param {Run} run @param {string | null} key @returns {Selection | null} */
export function selectionOf(run, key) {
  return (key && everything(run).find(({ kind, name }) => `${kind}:${name}` === key)) || null;
}
