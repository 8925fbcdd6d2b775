import {
  CircleHelp, FolderOpen, Footprints, Link, ListTree, Maximize, MessageSquare, Orbit, Palette, Plane, Redo2, RotateCw, Ruler,
  SquareDashed, TriangleAlert, Undo2, Zap,
} from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { HelpDialog, LinkDialog, OmissionsDialog } from './dialogs.tsx';
import { directions } from './keys.ts';
import type { Linker } from './link.ts';
import type { Model, Tab } from './model.ts';
import { ClashPanel } from './panels/clashes.tsx';
import { ColourPanel } from './panels/colour.tsx';
import { MeasurePanel } from './panels/measure.tsx';
import { PartsPanel } from './panels/parts.tsx';
import { SectionPanel } from './panels/section.tsx';
import { ViewsPanel } from './panels/views.tsx';
import { travels } from './protocol.ts';
import { Stage } from './stage.tsx';
import { Button, counted, withCommas } from './widgets.tsx';

const tabs = {
  parts: ['Parts', ListTree, PartsPanel],
  colour: ['Colour', Palette, ColourPanel],
  section: ['Section', SquareDashed, SectionPanel],
  measure: ['Measure', Ruler, MeasurePanel],
  views: ['Issues', MessageSquare, ViewsPanel],
  clashes: ['Clashes', Zap, ClashPanel],
} as const;
const travelIcons = [Orbit, Plane, Footprints];

function Look({ model }: { model: Model }): VNode {
  const orthographic = model.picture.orthographic.value;
  return (
    <select class="look" aria-label="Look from" value="" onChange={({ currentTarget }) => {
      const direction = directions[currentTarget.value];
      if (direction) model.fit(direction);
      else model.picture.call({ type: 'project', orthographic: !orthographic });
      currentTarget.value = '';
    }}>
      <option value="" hidden>View</option>
      {Object.keys(directions).map((name) => <option key={name}>{name}</option>)}
      <option>{orthographic ? 'Perspective' : 'Orthographic'}</option>
    </select>
  );
}

function Bar({ model, linker, onOpen }: AppProps): VNode {
  const [dialog, setDialog] = useState<'link' | 'help' | null>(null);
  const { picture, review } = model;
  const marks = review.state.marks.value;
  const close = (): void => { setDialog(null); };
  return (
    <header class="bar">
      <h1>{model.opening.origin.name.replace(/\.gway$/i, '')}</h1>
      <div class="segments" role="group" aria-label="Way of travel">
        {travels.map((label, travel) => (
          <Button key={label} label={label} icon={travelIcons[travel]} words="wide" pressed={picture.travel.value === travel}
            onClick={() => { picture.call({ type: 'travel', travel }); }} />
        ))}
      </div>
      <Button label="Zoom to all" icon={Maximize} words="wide" onClick={() => { model.fit(); }} />
      <Look model={model} />
      <Button label="Undo" icon={Undo2} words="never" disabled={!marks?.canUndo} onClick={() => { review.send({ type: 'undo' }); }} />
      <span class="roomy">
        <Button label="Redo" icon={Redo2} words="never" disabled={!marks?.canRedo} onClick={() => { review.send({ type: 'redo' }); }} />
      </span>
      <span class="gap" />
      <Button label="Link" icon={Link} words="wide" onClick={() => { setDialog('link'); }} />
      <Button label="Open a file" icon={FolderOpen} words="never" onClick={onOpen} />
      <span class="roomy"><Button label="Help" icon={CircleHelp} words="never" onClick={() => { setDialog('help'); }} /></span>
      {dialog === 'link' && <LinkDialog model={model} linker={linker} onClose={close} />}
      {dialog === 'help' && <HelpDialog onClose={close} />}
    </header>
  );
}

function Panel({ model, model: { review }, tab }: { model: Model; tab: Tab }): VNode {
  const [label, , Content] = tabs[tab];
  const phase = review.phase.value;
  const parts = model.picture.summary.value?.parts;
  const start = (): void => { review.start(); };
  return (
    <aside class="panel" aria-label={label}>
      {phase === 'ready' && <Content model={model} />}
      {phase === 'unstarted' && parts !== undefined && <Button label={`List its ${counted(parts, 'part')}`} icon={ListTree} onClick={start} />}
      {phase === 'loading' && <label class="field">Reading the parts<progress value={review.loadedShare.value} /></label>}
      {phase === 'failed' && (
        <>
          <p class="warning" role="alert">The parts cannot be read: {review.failure.value}</p>
          <Button label="Try again" icon={RotateCw} onClick={start} />
        </>
      )}
    </aside>
  );
}

function Progress({ model, model: { picture, review } }: { model: Model }): VNode {
  const frame = picture.frame.value;
  const state = model.state.value;
  const megabytes = `${((frame?.fetchedBytes ?? 0) / 1e6).toFixed(1)} MB`;
  const text = state === 'failed' ? 'Incomplete'
    : !frame ? 'Opening…'
    : frame.loading ? `Refining, ${megabytes} so far`
    : review.phase.value === 'loading' ? `Reading the parts, ${Math.round(review.loadedShare.value * 100)}%`
    : review.busy.value ? 'Working…'
    : frame.starved ? `Up to ${Math.ceil(frame.errorPixels)} pixels coarse, to stay within memory`
    : 'Full detail';
  return <span class={`progress ${state}`} role="img" aria-label={state === 'loading' ? 'Loading' : text}>{text}</span>;
}

function Status({ model }: { model: Model }): VNode {
  const [open, setOpen] = useState(false);
  const { parts = 0, triangles = 0, omissions = 0, stale = [] } = model.picture.summary.value ?? {};
  const trouble = [
    model.opening.selection && 'Some parts only',
    omissions > 0 && `${withCommas(omissions)} left out`,
    stale.length > 0 && counted(stale.length, 'stale source'),
  ].filter(Boolean).join(', ');
  return (
    <footer class="status">
      <Progress model={model} />
      <span class="gap" />
      {trouble && <Button label={trouble} icon={TriangleAlert} onClick={() => { setOpen(true); }} />}
      {model.picture.summary.value && <span class={trouble ? 'roomy' : ''}>{counted(parts, 'part')}<span class="roomy"> · {counted(triangles, 'triangle')}</span></span>}
      {open && <OmissionsDialog model={model} onClose={() => { setOpen(false); }} />}
    </footer>
  );
}

interface AppProps { model: Model; linker: Linker; onOpen: () => void }

export function App(props: AppProps): VNode {
  const { model } = props;
  const panels = model.panels.value;
  const open = model.tab.value;
  return (
    <>
      {panels && <Bar {...props} />}
      {panels && (
        <nav class="tabs stacked" aria-label="Tools">
          {(Object.keys(tabs) as Tab[]).map((tab) => (
            <Button key={tab} label={tabs[tab][0]} icon={tabs[tab][1]} pressed={tab === open} onClick={() => { model.switchTo(tab); }} />
          ))}
        </nav>
      )}
      {panels && open && <Panel key={open} model={model} tab={open} />}
      <Stage model={model} />
      {panels && <Status model={model} />}
    </>
  );
}

export function Welcome({ onOpen, failure }: { onOpen: () => void; failure: string }): VNode {
  return (
    <main class="welcome">
      <h1>gangway</h1>
      {failure && <p class="warning" role="alert">{failure}</p>}
      <p>Open a <code>.gway</code> store, or drop it here. Add its <code>.views.json</code> to see its views and issues.</p>
      <Button label="Open a file" icon={FolderOpen} primary onClick={onOpen} />
      <p class="faint">It stays on your disk. Nothing is uploaded, and only what you look at is read.</p>
    </main>
  );
}
