// Saving a view's SVG as a file, as it is or drawn as a PNG.

import { make } from "./elements.js";

const PIXELS_PER_UNIT = 2;
/** Browsers refuse a canvas with a much longer side. */
const LONGEST_SIDE = 8192;
const DOWNLOAD_MILLISECONDS = 60_000;

/** @param {string} svg @param {string} name Without its ending. @param {"svg" | "png"} format */
export async function save(svg, name, format) {
  const file = format === "svg" ? new Blob([svg], { type: "image/svg+xml" }) : await toPng(svg);
  const href = URL.createObjectURL(file);
  make("a", { href, download: `${name}.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MILLISECONDS);
}

/** @param {string} svg @returns {Promise<Blob>} */
async function toPng(svg) {
  const image = make("img", { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const scale = Math.min(PIXELS_PER_UNIT, LONGEST_SIDE / Math.max(image.width, image.height));
  const canvas = make("canvas", { width: image.width * scale, height: image.height * scale });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve, reject) => {
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("the picture is too large"))));
  });
}
