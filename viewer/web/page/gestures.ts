// Mouse, pen and fingers on the picture.

import type { Model } from './model.ts';
import { pinnedViewAt } from './overlay.ts';
import type { Sight, Vec2 } from './protocol.ts';

const [leftButton, middleButton] = [0, 1];
/** As viewer/session/control/pilot.cpp has it. */
const zoomPerNotch = 0.85;
const pixelsPerNotch = 100;
const linesPerNotch = 3;
const doubleClickMs = 350;

/** A finger wanders, and hides what it aims at. */
const reachOf = (event: PointerEvent): number => (event.pointerType === 'touch' ? 22 : 10);
const apart = (a: Vec2, b: Vec2): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

export function clickPicture(model: Model, sight: Sight, adding: boolean): void {
  const pinned = pinnedViewAt(model, sight.pixel, sight.reach);
  if (pinned) model.review.send({ type: 'restoreView', name: pinned.name });
  else model.review.send(model.tab.value === 'measure' ? { type: 'measureClick', ...sight } : { type: 'pick', adding, ...sight });
}

export function listenForGestures(surface: HTMLElement, model: Model): void {
  const { picture, review } = model;
  const down = new Map<number, Vec2>();
  let gesture: { start: Vec2; button: number; dragged: boolean } | null = null;
  let lastClick = { pixel: [0, 0] as Vec2, ms: -Infinity };

  const pixelOf = (event: MouseEvent): Vec2 => {
    const { left, top } = surface.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  const sightOf = (event: PointerEvent): Sight => ({ pixel: pixelOf(event), reach: reachOf(event) });
  const cursorOf = ([x, y]: Vec2): Vec2 => {
    const [width, height] = picture.size.value;
    return [(x - width / 2) / height, (height / 2 - y) / height];
  };
  const fingers = (): { middle: Vec2; span: number } => {
    const [a = [0, 0], b = a] = down.values();
    return { middle: [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], span: apart(a, b) };
  };
  const press = (button: number, shift = false): void => {
    picture.call({ type: 'press', button: down.size > 1 ? middleButton : button, cursor: cursorOf(fingers().middle), shift });
  };

  surface.onpointerdown = (event): void => {
    if (event.button > 2 || (model.marking.value && down.size > 0)) return;
    surface.setPointerCapture(event.pointerId);
    down.set(event.pointerId, pixelOf(event));
    gesture = { start: pixelOf(event), button: event.button, dragged: down.size > 1 };
    if (model.marking.value) review.send({ type: 'markupPress', ...sightOf(event) });
    else press(event.button, event.shiftKey);
  };

  surface.onpointermove = (event): void => {
    if (!gesture || !down.has(event.pointerId)) {
      if (model.tab.value === 'measure' && review.phase.value === 'ready') review.send({ type: 'measureHover', ...sightOf(event) });
      return;
    }
    const before = fingers();
    down.set(event.pointerId, pixelOf(event));
    gesture.dragged ||= apart(gesture.start, pixelOf(event)) > reachOf(event) / 2.5;
    if (model.marking.value) {
      review.send({ type: 'markupDrag', ...sightOf(event) });
    } else if (gesture.dragged) {
      const { middle, span } = fingers();
      model.steer({ type: 'drag', cursor: cursorOf(middle) });
      if (before.span > 0 && span > 0 && picture.frame.value?.travel === 0) {
        model.steer({ type: 'scroll', notches: Math.log(before.span / span) / Math.log(zoomPerNotch), cursor: cursorOf(middle) });
      }
    }
  };

  surface.onpointerup = surface.onpointercancel = (event): void => {
    if (!down.delete(event.pointerId) || !gesture) return;
    if (down.size > 0) {
      press(leftButton);
      return;
    }
    const clicked = event.type === 'pointerup' && !gesture.dragged && gesture.button === leftButton;
    gesture = null;
    if (model.marking.value) review.send({ type: 'markupRelease', ...sightOf(event) });
    if (model.marking.value || !clicked) return;
    const pixel = pixelOf(event);
    const second = event.timeStamp - lastClick.ms < doubleClickMs && apart(pixel, lastClick.pixel) < reachOf(event);
    lastClick = { pixel, ms: second ? -Infinity : event.timeStamp };
    if (second && model.tab.value !== 'measure') {
      // The first click has selected the floor, which is not what a walker meant.
      if (picture.frame.value?.travel === 2 && review.phase.value !== 'unstarted') review.send({ type: 'deselect' });
      model.steer({ type: 'approach', cursor: cursorOf(pixel) });
    } else if (model.panels.value) {
      clickPicture(model, sightOf(event), event.ctrlKey || event.metaKey);
    }
  };

  surface.onpointerleave = (): void => {
    if (review.state.measuring.value?.hovered) review.send({ type: 'measureLeave' });
  };
  surface.oncontextmenu = (event): void => { event.preventDefault(); };
  surface.addEventListener('wheel', (event) => {
    event.preventDefault();
    if (model.marking.value) return;
    // A pinch on a touchpad comes as small turns with Ctrl.
    const perNotch = event.deltaMode === event.DOM_DELTA_PIXEL ? pixelsPerNotch / (event.ctrlKey ? 5 : 1) : linesPerNotch;
    model.steer({ type: 'scroll', notches: -event.deltaY / perNotch, cursor: cursorOf(pixelOf(event)) });
  }, { passive: false });
}
