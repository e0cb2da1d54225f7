// Turns the model's positions into pixels: flat with y downwards, or in perspective with z upwards.

/** @typedef {{x: number, y: number, z: number}} Point */
/** `near` is how much perspective enlarges things there. @typedef {{x: number, y: number, near: number}} Spot */

/** The eye's distance from the model's centre, in radii of the model. */
const EYE = 4;

export class Camera {
  /** Pixels to a unit of the model. */
  scale = 1;
  /** Where the model's centre is on the screen. */
  x = 0;
  y = 0;
  yaw = 0.36;
  pitch = 0.27;
  solid = false;
  /** Until the user moves it, the camera keeps the whole model in view. */
  fitting = true;
  #centre = { x: 0, y: 0, z: 0 };
  #radius = 1;
  #fittedScale = 1;

  /** @param {Point} point @returns {Spot} */
  project(point) {
    const x = point.x - this.#centre.x;
    const y = point.y - this.#centre.y;
    if (!this.solid) return { x: this.x + x * this.scale, y: this.y + y * this.scale, near: 1 };
    const z = point.z - this.#centre.z;
    const across = x * Math.cos(this.yaw) - y * Math.sin(this.yaw);
    const forward = x * Math.sin(this.yaw) + y * Math.cos(this.yaw);
    const down = forward * Math.sin(this.pitch) - z * Math.cos(this.pitch);
    const towards = forward * Math.cos(this.pitch) + z * Math.sin(this.pitch);
    const near = EYE / Math.max(0.5, EYE - towards / this.#radius);
    return { x: this.x + across * near * this.scale, y: this.y + down * near * this.scale, near };
  }

  /**
   * Brings every point into a frame of the screen.
   * @param {Point[]} points
   * @param {{x: number, y: number, w: number, h: number}} frame
   * @param {number} largest The greatest scale to use.
   */
  fit(points, frame, largest) {
    const [xs, ys, zs] = [
      extent(points, (it) => it.x),
      extent(points, (it) => it.y),
      extent(points, (it) => it.z),
    ];
    this.#centre = { x: xs.middle, y: ys.middle, z: zs.middle };
    this.#radius = Math.hypot(xs.size, ys.size, zs.size) / 2 || 1;
    Object.assign(this, { scale: 1, x: 0, y: 0 });
    const spots = points.map((point) => this.project(point));
    const [across, down] = [extent(spots, (it) => it.x), extent(spots, (it) => it.y)];
    this.scale = this.#fittedScale = Math.min(largest, frame.w / across.size, frame.h / down.size);
    this.x = frame.x + frame.w / 2 - across.middle * this.scale;
    this.y = frame.y + frame.h / 2 - down.middle * this.scale;
  }

  /** @param {number} dx @param {number} dy */
  pan(dx, dy) {
    this.fitting = false;
    this.x += dx;
    this.y += dy;
  }

  /** Zooms about a point of the screen, which stays put. @param {number} factor @param {number} x @param {number} y */
  zoom(factor, x, y) {
    const scale = clamp(this.scale * factor, this.#fittedScale / 8, this.#fittedScale * 2000);
    const shrink = 1 - scale / this.scale;
    this.pan((x - this.x) * shrink, (y - this.y) * shrink);
    this.scale = scale;
  }

  /** Turns the model as if dragged by so many pixels. @param {number} dx @param {number} dy */
  orbit(dx, dy) {
    this.fitting = false;
    this.yaw -= dx / 160;
    this.pitch = clamp(this.pitch + dy / 160, -Math.PI / 2, Math.PI / 2);
  }
}

/** @param {number} value @param {number} low @param {number} high */
export function clamp(value, low, high) {
  return Math.max(low, Math.min(high, value));
}

/** @template T @param {T[]} items @param {(item: T) => number} read */
export function extent(items, read) {
  let [low, high] = items.length ? [Infinity, -Infinity] : [0, 0];
  for (const item of items) {
    low = Math.min(low, read(item));
    high = Math.max(high, read(item));
  }
  return { low, high, size: high - low, middle: (low + high) / 2 };
}
