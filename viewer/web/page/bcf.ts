import { type Model, until } from './model.ts';
import { drawOverlay } from './overlay.ts';

/** BCF asks for this. */
const longestSidePixels = 1500;

async function snapshotOf(model: Model): Promise<Uint8Array> {
  const { canvas: picture, size } = model.picture;
  const scale = Math.min(longestSidePixels / Math.max(picture.width, picture.height), 1);
  const canvas = document.createElement('canvas');
  [canvas.width, canvas.height] = [Math.round(picture.width * scale), Math.round(picture.height * scale)];
  const pen = canvas.getContext('2d');
  if (!pen) throw new Error('The browser has no room for a snapshot.');
  pen.drawImage(picture, 0, 0, canvas.width, canvas.height);
  pen.scale(canvas.width / size.value[0], canvas.height / size.value[1]);
  drawOverlay(pen, model, false);
  const png = await new Promise<Blob | null>((resolve) => { canvas.toBlob(resolve); });
  if (!png) throw new Error('The browser would not make a snapshot.');
  return new Uint8Array(await png.arrayBuffer());
}

/** Shows each of those views, for its snapshot, and has the browser save them as one file. */
export async function downloadBcf(model: Model, names: string[]): Promise<void> {
  const { review, picture } = model;
  model.stopMarking();
  if (model.photographing.value) return;
  model.photographing.value = true;
  try {
    for (const name of names) {
      await review.call({ type: 'restoreView', name });
      await until(picture.settled);
      await review.call({ type: 'keepSnapshot', name, bytes: await snapshotOf(model) });
    }
    const stem = names.length === 1 ? names.join() : `${model.opening.origin.name.replace(/\.gway$/i, '')} issues`;
    await review.call({ type: 'exportBcf', names, file: `${stem.replace(/[^\p{L}\p{N}-]+/gu, ' ').trim().slice(0, 80) || 'Issue'}.bcf` });
  } catch (failure) {
    model.say((failure as Error).message, true);
  }
  model.photographing.value = false;
}
