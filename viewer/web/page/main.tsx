import { effect } from '@preact/signals';
import { render } from 'preact';
import { showsPanels } from './address.ts';
import { App, Welcome } from './app.tsx';
import { Linker } from './link.ts';
import { Model, until } from './model.ts';
import type { CameraGoal } from './protocol.ts';
import { type Opening, pickedOpening, publishedOpening } from './publication.ts';

const root = document.getElementById('app') ?? document.body;
const picker = Object.assign(document.createElement('input'), { type: 'file', multiple: true, hidden: true });
let model: Model | undefined;

function open(opening: Opening): void {
  // A link is to the model that it was made of.
  if (model) history.replaceState(null, '', '#');
  render(null, root);
  model?.close();
  const opened = model = new Model(opening, showsPanels(location.hash));
  document.title = `${opening.origin.name} – gangway`;
  render(<App model={opened} linker={new Linker(opened)} onOpen={() => { picker.click(); }} />, root);
  opened.whileOpen(effect(() => { document.body.dataset.state = opened.state.value; }));
}

function openFiles(files: FileList | null | undefined): void {
  const opening = pickedOpening([...files ?? []]);
  if (opening) open(opening);
  picker.value = '';
}

function welcome(failure = ''): void {
  if (failure) document.body.dataset.state = 'failed';
  render(<Welcome failure={failure} onOpen={() => { picker.click(); }} />, root);
}

/** For scripts: goes to a camera, and says how long its picture took to be refined and shown. */
async function show(camera: CameraGoal): Promise<{ ms: number; triangles: number; errorPixels: number }> {
  if (!model) throw new Error('No model is open.');
  const start = performance.now();
  model.steer({ type: 'jump', camera });
  await until(model.picture.settled);
  const { triangles = 0, errorPixels = 0 } = model.picture.frame.value ?? {};
  return { ms: performance.now() - start, triangles, errorPixels };
}

Object.assign(window, { gangway: { show } });
document.body.append(picker);
picker.onchange = (): void => { openFiles(picker.files); };
addEventListener('dragover', (event) => { event.preventDefault(); });
addEventListener('drop', (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  openFiles(event.dataTransfer.files);
});
publishedOpening().then(
  (opening) => { if (opening) open(opening); else welcome(); },
  (failure: unknown) => { welcome((failure as Error).message); },
);
