// Records in plain words, which are those of `--log`. The phrases come with the run, from the
// kernel's table of records, and are filled in as its observe/text.rs does.

/** @typedef {import("./log.js").TraceRecord} TraceRecord */

/**
 * For each key that names a kind, the conditions and phrases of each of its kinds.
 * @typedef {Record<string, Record<string, [condition: string, phrase: string][]>>} Phrases
 */

/**
 * A time as the report prints it: to the tick, with no exponent.
 * @param {number} time
 */
export function timeText(time) {
  if (time === Infinity) return "forever";
  return time < 1e-6 ? time.toFixed(9).replace(/\.?0+$/, "") : String(Number(time.toFixed(9)));
}

/**
 * What a record says, as a phrase whose subject is its process.
 * @param {TraceRecord} record @param {Phrases} phrases
 * @param {typeof timeText} when How to write the time at which something is due.
 */
export function phrase(record, phrases, when) {
  /** @param {string} key */
  const isSet = (key) => ![undefined, false, Infinity].includes(record[key]);
  /** @param {string} key @returns {string} */
  const say = (key) => {
    const value = record[key];
    if (key === "due") return when(value);
    if (key === "delay") return timeText(value);
    const chosen = phrases[key]?.[value]?.find(([condition]) => !condition || isSet(condition));
    return chosen ? chosen[1].replace(/\{(\w+)\}/g, (_, inner) => say(inner)) : String(value);
  };
  return say("kind") + (record.error ? `: ${record.error.message}` : "");
}
