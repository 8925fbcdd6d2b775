// The keyboard. Where the desktop viewer has a key for something, it is the same here.

import { clickPicture } from './gestures.ts';
import type { Model } from './model.ts';
import { type Motion, motions, type ReviewCall, type Vec3 } from './protocol.ts';

export const directions: Record<string, Vec3> = {
  Top: [0, 0, -1], Front: [0, 1, 0], Right: [-1, 0, 0], Back: [0, -1, 0], Left: [1, 0, 0], Bottom: [0, 0, 1], Corner: [-1, 1, -1],
};

/** By their places, so that they lie together on any keyboard. */
const motionKeys: Record<string, Motion> = {
  KeyW: 'ahead', KeyS: 'back', KeyA: 'left', KeyD: 'right', KeyE: 'up', KeyQ: 'down', ArrowUp: 'ahead', ArrowDown: 'back',
  ArrowLeft: 'turnLeft', ArrowRight: 'turnRight', ShiftLeft: 'hurry', ShiftRight: 'hurry',
};

export function hold(model: Model, held: Iterable<Motion>): void {
  model.steer({ type: 'hold', motions: Array.from(held, (motion) => motions.indexOf(motion)) });
}

interface Shortcut { keys: string; label: string; act: (model: Model) => void }

const asks = (call: ReviewCall) => (model: Model): void => { model.review.send(call); };

function cancel(model: Model): void {
  if (model.marking.value) model.stopMarking();
  else if (model.review.state.measuring.value?.clicks.length) model.review.send({ type: 'measureCancel' });
  else if (model.review.state.selection.value) model.review.send({ type: 'deselect' });
}

export const shortcuts: Shortcut[] = [
  ...['Orbit', 'Fly', 'Walk'].map((label, travel): Shortcut =>
    ({ keys: String(travel + 1), label, act: (model) => { model.picture.call({ type: 'travel', travel }); } })),
  { keys: 'F', label: 'Zoom to the selection', act: (model) => {
    if (model.review.state.selection.value) model.review.send({ type: 'zoom' });
    else model.fit();
  } },
  { keys: 'Shift+F', label: 'Zoom to all', act: (model) => { model.fit(); } },
  { keys: 'H', label: 'Hide', act: asks({ type: 'hide' }) },
  { keys: 'I', label: 'Isolate', act: asks({ type: 'isolate' }) },
  { keys: 'G', label: 'Ghost', act: asks({ type: 'ghost' }) },
  { keys: 'Shift+G', label: 'Ghost the rest', act: asks({ type: 'ghostRest' }) },
  { keys: 'U', label: 'Show all', act: asks({ type: 'showAll' }) },
  { keys: 'B', label: 'Section box', act: asks({ type: 'addBox' }) },
  { keys: 'Shift+B', label: 'Remove all sections', act: asks({ type: 'clearSections' }) },
  { keys: 'M', label: 'Measure', act: (model) => { model.switchTo('measure'); } },
  { keys: 'J', label: 'Next clash', act: asks({ type: 'stepClash', steps: 1 }) },
  { keys: 'Shift+J', label: 'Previous clash', act: asks({ type: 'stepClash', steps: -1 }) },
  { keys: 'Ctrl+Z', label: 'Undo', act: (model) => { model.review.send({ type: model.marking.value ? 'markupUndo' : 'undo' }); } },
  { keys: 'Ctrl+Y', label: 'Redo', act: asks({ type: 'redo' }) },
  { keys: 'Escape', label: 'Cancel, or select nothing', act: cancel },
];

export function listenForKeys(surface: HTMLElement, model: Model): () => void {
  const held = new Map<string, Motion>();
  const listening = new AbortController();
  const options = { signal: listening.signal };
  addEventListener('keydown', (event) => {
    const target = event.target as Element;
    if (event.defaultPrevented || event.altKey || target.closest('input:not([type=range],[type=checkbox]), textarea, select, dialog')) return;
    const command = event.ctrlKey || event.metaKey;
    const motion = motionKeys[event.code];
    // Arrows belong to whichever control has the focus.
    const free = !event.code.startsWith('Arrow') || target === surface || target === document.body;
    if (motion && free && !command && !model.marking.value) {
      if (!held.has(event.code)) hold(model, held.set(event.code, motion).values());
    } else if (event.key === 'Enter' && target === surface && model.panels.value) {
      const [width, height] = model.picture.size.value;
      clickPicture(model, { pixel: [width / 2, height / 2], reach: 10 }, command);
    } else {
      const keys = `${command ? 'Ctrl+' : ''}${event.shiftKey ? 'Shift+' : ''}${event.key}`.toLowerCase();
      const shortcut = shortcuts.find((one) => one.keys.toLowerCase() === keys);
      if (!shortcut || (model.marking.value && !/^(escape|ctrl\+z)$/.test(keys))) return;
      shortcut.act(model);
    }
    event.preventDefault();
  }, options);
  addEventListener('keyup', (event) => { if (held.delete(event.code)) hold(model, held.values()); }, options);
  addEventListener('blur', () => {
    if (held.size === 0) return;
    held.clear();
    hold(model, []);
  }, options);
  return () => { listening.abort(); };
}
