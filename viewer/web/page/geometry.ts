// Where the page's own lines and labels go on the picture. It follows libbase/geometry/camera.h.

import type { Box, Camera, Vec2, Vec3 } from './protocol.ts';

const nearMetres = 0.005;

const minus = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a: Vec3, b: Vec3): Vec3 => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const unit = (a: Vec3): Vec3 => a.map((value) => value / Math.hypot(...a)) as Vec3;
export const distance = (a: Vec3, b: Vec3): number => Math.hypot(...minus(a, b));
export const between = (a: Vec3, b: Vec3, share: number): Vec3 =>
  [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share, a[2] + (b[2] - a[2]) * share];

/** Right, up and forward. */
export function axesOf(camera: Camera): [Vec3, Vec3, Vec3] {
  const forward = unit(minus(camera.target, camera.eye));
  const ups: Vec3[] = [unit(camera.up), [0, 1, 0], [1, 0, 0]];
  const right = unit(ups.map((up) => cross(forward, up)).find((side) => Math.hypot(...side) > 1e-9) ?? [1, 0, 0]);
  return [right, cross(right, forward), forward];
}

/** The picture's height, in metres or in metres for each of depth. */
const spanOf = (camera: Camera): number => camera.ortho || 2 * Math.tan(camera.fov * Math.PI / 360);

/** The same camera, with a picture that takes in `factor` times as much. */
export function widened(camera: Camera, factor: number): Camera {
  if (camera.ortho > 0) return { ...camera, ortho: camera.ortho * factor };
  return { ...camera, fov: Math.max(Math.min(Math.atan(spanOf(camera) * factor / 2) * 360 / Math.PI, 110), camera.fov) };
}

/** How large the picture of `view` is within that of `camera`. Null unless they look the same way from one place. */
export function scaleWithin(camera: Camera, view: Camera): number | null {
  const [own, other] = [axesOf(camera), axesOf(view)];
  const same = (camera.ortho > 0) === (view.ortho > 0) && distance(own[2], other[2]) < 1e-3 &&
    distance(own[0], other[0]) < 1e-3 && distance(camera.eye, view.eye) < 1e-3 * distance(view.eye, view.target);
  return same ? spanOf(view) / spanOf(camera) : null;
}

export class Lens {
  readonly camera: Camera;
  readonly size: Vec2;
  readonly #axes: [Vec3, Vec3, Vec3];

  constructor(camera: Camera, size: Vec2) {
    this.camera = camera;
    this.size = size;
    this.#axes = axesOf(camera);
  }

  #depthOf(point: Vec3): number { return dot(minus(point, this.camera.eye), this.#axes[2]); }

  /** From picture heights, right and up from the middle. */
  pixelAt([x, y]: Vec2): Vec2 { return [this.size[0] / 2 + x * this.size[1], this.size[1] / 2 - y * this.size[1]]; }

  /** Null behind the eye. */
  pixelOf(point: Vec3): Vec2 | null {
    const depth = this.#depthOf(point);
    if (depth < nearMetres / 2) return null;
    const offset = minus(point, this.camera.eye);
    const height = spanOf(this.camera) * (this.camera.ortho > 0 ? 1 : depth);
    return this.pixelAt([dot(offset, this.#axes[0]) / height, dot(offset, this.#axes[1]) / height]);
  }

  /** The ends of what is ahead of the eye. */
  lineOf(from: Vec3, to: Vec3): Vec2[] {
    const [first, second] = [this.#depthOf(from), this.#depthOf(to)];
    if (first < nearMetres && second < nearMetres) return [];
    const cut = between(from, to, (nearMetres - first) / (second - first));
    return [first < nearMetres ? cut : from, second < nearMetres ? cut : to]
      .map((point) => this.pixelOf(point)).filter((pixel) => pixel !== null);
  }
}

export function edgesOf({ min, max }: Box): [Vec3, Vec3][] {
  const corner = (bits: number): Vec3 => [(bits & 1 ? max : min)[0], (bits & 2 ? max : min)[1], (bits & 4 ? max : min)[2]];
  return [0, 1, 2, 3, 4, 5, 6, 7].flatMap((from) =>
    [1, 2, 4].filter((bit) => !(from & bit)).map((bit): [Vec3, Vec3] => [corner(from), corner(from | bit)]));
}
