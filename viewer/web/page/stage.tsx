import { effect } from '@preact/signals';
import { ArrowBigDown, ArrowBigUp, ChevronDown, ChevronLeft, ChevronRight, ChevronUp, Eye, RotateCw, SquareDashed, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { listenForGestures } from './gestures.ts';
import { hold, listenForKeys } from './keys.ts';
import type { Model } from './model.ts';
import { drawOverlay } from './overlay.ts';
import { MarkupBar } from './panels/markup.tsx';
import { SelectionCard } from './panels/selection.tsx';
import { Button, withCommas } from './widgets.tsx';

function Surface({ model }: { model: Model }): VNode {
  const surface = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const box = surface.current;
    if (!box) return undefined;
    const overlay = document.createElement('canvas');
    box.replaceChildren(model.picture.canvas, overlay);
    const resize = (): void => { model.resize([Math.max(box.clientWidth, 1), Math.max(box.clientHeight, 1)]); };
    const observer = new ResizeObserver(resize);
    observer.observe(box);
    resize();
    const draw = (): void => {
      overlay.hidden = !model.panels.value;
      const pen = overlay.hidden ? null : overlay.getContext('2d');
      if (!pen) return;
      const [width, height] = model.picture.size.value.map((side) => Math.round(side * devicePixelRatio));
      if (overlay.width !== width || overlay.height !== height) Object.assign(overlay, { width, height });
      pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
      pen.clearRect(0, 0, ...model.picture.size.value);
      drawOverlay(pen, model, true);
    };
    // When the graphics driver restarts, both canvases lose what they showed.
    overlay.addEventListener('contextrestored', () => { model.picture.call({ type: 'redraw' }); });
    listenForGestures(box, model);
    // A ring around the picture is for those who came to it by Tab, and not for each who then moves by the keys.
    box.onfocus = (): void => { box.dataset.keyed = String(box.matches(':focus-visible')); };
    const stops = [effect(draw), listenForKeys(box, model)];
    return (): void => {
      observer.disconnect();
      for (const stop of stops) stop();
    };
  }, [model]);
  const aiming = model.marking.value || model.tab.value === 'measure';
  return (
    <div ref={surface} class={`surface ${aiming ? 'aiming' : ''}`} tabIndex={0} role="application"
      aria-label="The model. The arrow keys move, and Enter selects what is in the middle." />
  );
}

const padKeys = [
  ['turnLeft', 'Turn left', ChevronLeft], ['ahead', 'Go ahead', ChevronUp], ['back', 'Go back', ChevronDown],
  ['turnRight', 'Turn right', ChevronRight], ['up', 'Go up', ArrowBigUp], ['down', 'Go down', ArrowBigDown],
] as const;

/** What moves a flyer or a walker who has no keyboard. */
function Pad({ model }: { model: Model }): VNode | null {
  if (!model.picture.travel.value) return null;
  const release = (): void => { hold(model, []); };
  return (
    <div class="pad" role="group" aria-label="Move">
      {padKeys.map(([motion, label, Icon]) => (
        <button key={motion} type="button" class={motion} aria-label={label} onPointerDown={() => { hold(model, [motion]); }}
          onPointerUp={release} onPointerLeave={release} onPointerCancel={release} onContextMenu={(event) => { event.preventDefault(); }}>
          <Icon size={22} />
        </button>
      ))}
    </div>
  );
}

/** Says why the picture is not all that it should be. */
function Trouble({ model: { picture } }: { model: Model }): VNode | null {
  const trouble = picture.trouble.value;
  const readFailure = picture.readFailure.value;
  const text = trouble?.text ?? readFailure ?? picture.damage.value;
  if (text === null) return null;
  const passing = trouble ? trouble.passing : readFailure !== null;
  return (
    <div class="card message failure" role="alert">
      <span>{!trouble && 'Some of the picture is coarse. '}{text}{passing && ' (Trying again.)'}</span>
      <Button label="Load again" icon={RotateCw} onClick={() => { location.reload(); }} />
    </div>
  );
}

function Chips({ model: { review } }: { model: Model }): VNode {
  const { hidden = 0, ghosted = 0 } = review.state.marks.value ?? {};
  const unseen = [hidden && `${withCommas(hidden)} hidden`, ghosted && `${withCommas(ghosted)} ghosted`].filter(Boolean).join(', ');
  return (
    <div class="chips">
      {unseen && <Button label={`Show all (${unseen})`} icon={Eye} onClick={() => { review.send({ type: 'showAll' }); }} />}
      {Boolean(review.state.sections.value?.faces.length) && (
        <Button label="Remove sections" icon={SquareDashed} onClick={() => { review.send({ type: 'clearSections' }); }} />
      )}
    </div>
  );
}

function Prompt({ model }: { model: Model }): VNode | null {
  const { measuring, markup } = model.review.state;
  const prompt = model.marking.value ? markup.value?.prompt : model.tab.value === 'measure' ? measuring.value?.prompt : undefined;
  if (prompt === undefined) return null;
  const forFingers = prompt.replace('. Esc cancels', '').replace('. Delete removes it', '').replace('Click', 'Tap');
  return <p class="card prompt" role="status">{matchMedia('(pointer: coarse)').matches ? forFingers : prompt}</p>;
}

/** The picture, and what floats over it. */
export function Stage({ model }: { model: Model }): VNode {
  const selection = model.review.state.selection.value;
  const panels = model.panels.value;
  const marking = model.marking.value;
  return (
    <main class="stage">
      <Surface model={model} />
      <div class="above">
        {marking ? <MarkupBar model={model} /> : panels && <Chips model={model} />}
        <Trouble model={model} />
        {model.messages.value.map((message) => (
          <div key={message.text} class={`card message ${message.failure ? 'failure' : ''}`} role={message.failure ? 'alert' : 'status'}>
            <span>{message.text}</span>
            <Button label="Dismiss" icon={X} words="never" onClick={() => { model.dismiss(message); }} />
          </div>
        ))}
      </div>
      {panels && (
        <div class="below">
          {!marking && <Pad model={model} />}
          <Prompt model={model} />
          {selection && !marking && model.tab.value !== 'measure' && <SelectionCard model={model} selection={selection} />}
        </div>
      )}
    </main>
  );
}
