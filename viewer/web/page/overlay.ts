// The lines and labels that go over the picture: measurements, markup, pins and boxes.

import { axesOf, between, edgesOf, Lens, scaleWithin } from './geometry.ts';
import type { Model } from './model.ts';
import type { Box, Figure, Measurement, Vec2, Vec3, View } from './protocol.ts';

const ink = { plate: '#1c1f26', measure: '#ffd24a', faint: '#b4bac6', chosen: '#5aa9ff', pin: '#e22c26', white: '#fff' };
const axisInks = ['#e5534b', '#57ab5a', '#539bf5'];
/** As viewer/session/issues/figures.h has them, in picture heights. */
const strokeWidth = 0.004;
const labelHeight = 0.026;
const pinPixels = 9;

class Sketch {
  readonly #pen: CanvasRenderingContext2D;
  readonly #lens: Lens;

  constructor(pen: CanvasRenderingContext2D, lens: Lens) {
    this.#pen = pen;
    this.#lens = lens;
    pen.lineCap = pen.lineJoin = 'round';
    pen.textAlign = 'center';
    pen.textBaseline = 'middle';
  }

  strokes(all: Vec2[][], colour: string, width: number, rim = ink.plate): void {
    const path = new Path2D();
    for (const stroke of all) stroke.forEach((pixel, i) => { path[i ? 'lineTo' : 'moveTo'](...pixel); });
    for (const [style, more] of [[rim, 2], [colour, 0]] as const) {
      this.#pen.strokeStyle = style;
      this.#pen.lineWidth = width + more;
      this.#pen.stroke(path);
    }
  }

  dot(pixel: Vec2 | null, colour: string, radius = 3, rim = ink.plate): void {
    if (pixel) this.strokes([[pixel, [pixel[0] + 0.01, pixel[1]]]], colour, 2 * radius, rim);
  }

  /** It is kept within the picture. */
  label([x, y]: Vec2, lines: string[], colour: string, plate: string, lineHeight = 17, rim = ink.plate): void {
    const pen = this.#pen;
    pen.font = `600 ${lineHeight * 0.76}px system-ui, sans-serif`;
    const width = Math.max(...lines.map((line) => pen.measureText(line).width)) + lineHeight * 0.7;
    const height = (lines.length + 0.3) * lineHeight;
    const left = Math.max(Math.min(x - width / 2, this.#lens.size[0] - width), 0);
    const top = Math.max(Math.min(y - height / 2, this.#lens.size[1] - height), 0);
    pen.beginPath();
    pen.roundRect(left, top, width, height, 4);
    [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = [plate, rim, 2];
    pen.stroke();
    pen.fill();
    pen.fillStyle = colour;
    lines.forEach((line, i) => { pen.fillText(line, left + width / 2, top + (i + 0.68) * lineHeight); });
  }

  /** With a `share` below a half, only its corners. */
  box(box: Box, colour: string, share: number): void {
    const ends = edgesOf(box).flatMap(([a, b]): [Vec3, Vec3][] => [[a, between(a, b, share)], [b, between(b, a, share)]]);
    this.strokes(ends.map(([from, to]) => this.#lens.lineOf(from, to)), colour, 1.5);
  }

  measurement({ outline, labelAt, value, outdated }: Measurement): void {
    const colour = outdated ? ink.faint : ink.measure;
    this.strokes(outline.slice(1).map((to, i) => this.#lens.lineOf(outline[i] ?? to, to)), colour, 2);
    for (const point of outline) this.dot(this.#lens.pixelOf(point), colour);
    const [width, height] = this.#lens.size;
    const at = [labelAt, ...outline].map((point) => this.#lens.pixelOf(point))
      .find((pixel) => pixel && pixel[0] >= 0 && pixel[0] <= width && pixel[1] >= 0 && pixel[1] <= height);
    if (at) this.label([at[0], at[1] - 20], [value], colour, ink.plate);
  }

  /** A square for a corner, a diamond for an edge, and a ring for a surface. */
  snap(point: Vec3, on: number): void {
    const [x, y] = this.#lens.pixelOf(point) ?? [NaN, NaN];
    const [sides, turn, radius] = on === 3 ? [4, 0.5, 9] : on === 2 ? [4, 0, 9] : [16, 0, 5];
    const corner = (i: number): Vec2 => {
      const angle = (i + turn) / sides * 2 * Math.PI;
      return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
    };
    this.strokes([Array.from({ length: sides + 1 }, (_, i) => corner(i))], ink.measure, 2);
  }

  pin(place: Vec3, colour: string): void {
    const foot = this.#lens.pixelOf(place);
    if (!foot) return;
    const head = headOf(foot);
    this.strokes([[foot, head]], colour, 3, ink.white);
    this.dot(head, colour, pinPixels, ink.white);
    this.dot(head, ink.white, 2, ink.white);
  }

  figure({ strokes, dot, lines, labelAt, colour, textColour }: Figure, scale: number, selected: boolean): void {
    const pixelAt = ([x, y]: Vec2): Vec2 => this.#lens.pixelAt([x * scale, y * scale]);
    const height = this.#lens.size[1] * scale;
    const width = Math.max(strokeWidth * height, 2);
    const rim = selected ? ink.white : ink.plate;
    this.strokes(strokes.map((stroke) => stroke.map(pixelAt)), colour, width, rim);
    if (dot) this.dot(pixelAt(dot), colour, 1.5 * width, rim);
    if (lines.length > 0) this.label(pixelAt(labelAt), lines, textColour, colour, Math.max(labelHeight * height, 15), rim);
  }

  axes(): void {
    const [right, up, forward] = axesOf(this.#lens.camera);
    const middle: Vec2 = [38, 38];
    this.#pen.font = '700 10px system-ui, sans-serif';
    for (const axis of ([0, 1, 2] as const).toSorted((a, b) => forward[b] - forward[a])) {
      const end: Vec2 = [middle[0] + 22 * right[axis], middle[1] - 22 * up[axis]];
      const colour = axisInks[axis] ?? '';
      this.strokes([[middle, end]], colour, 2, 'transparent');
      this.dot(end, colour, 7.5, 'transparent');
      this.#pen.fillStyle = ink.plate;
      this.#pen.fillText('XYZ'.charAt(axis), end[0], end[1] + 0.5);
    }
  }
}

const headOf = ([x, y]: Vec2): Vec2 => [x, y - 2.4 * pinPixels];

/** The open issues, but the current one, that are pinned to the model while their panel is open. */
function pinned(model: Model): (View & { pin: Vec3 })[] {
  if (model.tab.value !== 'views' || model.marking.value) return [];
  return (model.review.state.views.value ?? []).flatMap((view) =>
    (view.pin && !view.issue?.closed && view !== model.view.value ? [{ ...view, pin: view.pin }] : []));
}

export function pinnedViewAt(model: Model, [x, y]: Vec2, reach: number): View | undefined {
  const camera = model.picture.frame.value?.camera;
  const lens = camera && new Lens(camera, model.picture.size.value);
  return pinned(model).find(({ pin }) => {
    const [headX, headY] = headOf(lens?.pixelOf(pin) ?? [NaN, NaN]);
    return Math.hypot(headX - x, headY - y) <= pinPixels + reach / 2;
  });
}

/** `pen` draws in the page's own pixels. Without `tools`, it draws only what belongs in a snapshot. */
export function drawOverlay(pen: CanvasRenderingContext2D, model: Model, tools: boolean): void {
  const camera = model.picture.frame.value?.camera;
  if (!camera) return;
  const lens = new Lens(camera, model.picture.size.value);
  const sketch = new Sketch(pen, lens);
  const { selection, sections, measurements, measuring, markup } = model.review.state;
  const tab = tools ? model.tab.value : null;
  if (tools && selection.value?.bounds && tab !== 'measure') sketch.box(selection.value.bounds, ink.chosen, 0.15);
  if (tab === 'section' && sections.value?.box) sketch.box(sections.value.box, ink.white, 0.5);
  for (const measurement of measurements.value ?? []) sketch.measurement(measurement);
  if (tab === 'measure' && measuring.value) {
    const { clicks, preview, hovered } = measuring.value;
    for (const click of clicks) sketch.dot(lens.pixelOf(click), ink.measure, 4);
    if (preview) sketch.measurement(preview);
    if (hovered) sketch.snap(hovered.point, hovered.on);
  }
  if (tools) for (const { pin } of pinned(model)) sketch.pin(pin, ink.pin);
  if (markup.value?.camera) {
    const scale = scaleWithin(camera, markup.value.camera);
    const selected = tools && model.marking.value ? markup.value.selected : null;
    markup.value.figures.forEach((figure, i) => {
      if (scale !== null) sketch.figure(figure, scale, i === selected);
      else if (figure.pin) sketch.pin(figure.pin, figure.colour);
    });
  }
  if (tools && !model.marking.value) sketch.axes();
}
