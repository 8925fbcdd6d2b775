import { Copy } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { shortcuts } from './keys.ts';
import type { Linker } from './link.ts';
import type { Model } from './model.ts';
import { addressOf } from './publication.ts';
import { Button, Dialog, withCommas } from './widgets.tsx';

const gestures = [
  ['Drag', 'Orbit, or look around'],
  ['Shift and drag, or two fingers', 'Pan'],
  ['Wheel, or pinch', 'Zoom. When flying or walking, the wheel sets the speed'],
  ['Click', 'Select. With Ctrl, add'],
  ['Double click', 'Go there'],
  ['W A S D, or the arrows', 'Move. With Shift, hurry'],
  ['E, Q', 'Up, down'],
  ['Enter, in the picture', 'Click its middle'],
  ['Delete, in a list of parts', 'Hide or show'],
];

export function HelpDialog({ onClose }: { onClose: () => void }): VNode {
  return (
    <Dialog title="Mouse, touch and keys" onClose={onClose}>
      <dl tabIndex={0}>
        {[...gestures, ...shortcuts.map(({ keys, label }) => [keys, label])].map(([keys, label]) => (
          <div key={keys}><dt>{keys}</dt><dd>{label}</dd></div>
        ))}
      </dl>
      <p><a href={addressOf('notices')} download="notices.txt">The licences of this viewer</a></p>
    </Dialog>
  );
}

export function OmissionsDialog({ model, onClose }: { model: Model; onClose: () => void }): VNode | null {
  if (!model.picture.summary.value) return null;
  const { stale, omitted, omissions } = model.picture.summary.value;
  const since = (source: string): string => {
    const date = new Map(Object.entries(model.opening.staleDates)).get(source);
    return date === undefined ? '' : ` since ${date.slice(0, 10)}`;
  };
  return (
    <Dialog title="Missing or stale" onClose={onClose}>
      <div tabIndex={0}>
        {model.opening.selection && <p>This holds only some of the model’s parts, which its publisher chose.</p>}
        {stale.length > 0 && <h3 class="heading">These have failed, and are shown as they were when they were last good</h3>}
        {stale.map(({ source, cause }) => <p key={source}>{source}, stale{since(source)}<br /><span class="faint">{cause}</span></p>)}
        {omissions > 0 && <h3 class="heading">These were left out when the model was packed</h3>}
        {omitted.map(({ source, part, cause }, i) => (
          <p key={i}>{source}{part !== null && `: ${part}`}<br /><span class="faint">{cause}</span></p>
        ))}
        {omissions > omitted.length && <p class="warning">And {withCommas(omissions - omitted.length)} more.</p>}
      </div>
    </Dialog>
  );
}

export function LinkDialog({ model, linker, onClose }: { model: Model; linker: Linker; onClose: () => void }): VNode {
  const [link, setLink] = useState<{ address: string; whole: boolean } | null>(null);
  useEffect(() => { void linker.write().then((whole) => { setLink({ address: location.href, whole }); }); }, []);
  const copy = async (): Promise<void> => {
    await navigator.clipboard.writeText(link?.address ?? '');
    model.say('The link is copied.');
    onClose();
  };
  return (
    <Dialog title="A link to this view" onClose={onClose}>
      <div class="line">
        <input readOnly aria-label="Link" value={link?.address ?? ''} onFocus={(event) => { event.currentTarget.select(); }} />
        {isSecureContext && <Button label="Copy" icon={Copy} primary disabled={!link} onClick={() => { void copy(); }} />}
      </div>
      {link?.whole === false
        ? <p class="warning">What you have selected, hidden or coloured is too much for an address, and is left out. Download it as an issue instead.</p>
        : <p class="faint">It has the camera, and what you have selected, hidden, coloured, cut and measured.</p>}
      {'file' in model.opening.origin && <p class="faint">Whoever follows it must have the same file, and open it.</p>}
    </Dialog>
  );
}
