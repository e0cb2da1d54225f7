// The run that a replay page carries: one piece, compressed with zlib and written in base 64.

import { Run } from "./run.js";

/**
 * The browser's own decoder is far quicker, but only recent ones have it.
 * @param {string} text
 * @returns {Uint8Array<ArrayBuffer>}
 */
function fromBase64(text) {
  const native = Reflect.get(Uint8Array, "fromBase64");
  if (native) return native(text);
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let place = 0; place < letters.length; place++) bytes[place] = letters.charCodeAt(place);
  return bytes;
}

/**
 * The page's run, or `null` in a live page, which carries none.
 * @returns {Promise<Run | null>}
 */
export async function loadRun() {
  const holder = document.getElementById("holdup-run");
  if (!holder) return null;
  const packed = fromBase64(holder.textContent ?? "");
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const piece = await new Response(stream).arrayBuffer().catch(() => {
    throw new Error("the replay in this page is cut short or damaged");
  });
  const run = new Run();
  run.append(new Uint8Array(piece));
  return run;
}
