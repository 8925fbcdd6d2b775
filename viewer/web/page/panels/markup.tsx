import { Check, Cloud, MapPin, MousePointer2, MoveUpRight, Pencil, Trash2, Type, Undo2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Model } from '../model.ts';
import { pens } from '../protocol.ts';
import { Button } from '../widgets.tsx';

const penIcons = [MoveUpRight, Cloud, Pencil, Type, MapPin];

export function MarkupBar({ model, model: { review } }: { model: Model }): VNode | null {
  const markup = review.state.markup.value;
  const words = useRef<HTMLInputElement>(null);
  const firstWish = useRef(model.wordsWanted.value);
  useEffect(() => {
    if (markup?.selected !== null && model.wordsWanted.value !== firstWish.current) words.current?.focus();
    if (words.current) firstWish.current = model.wordsWanted.value;
  });
  if (!markup) return null;
  const take = (pen: number | null) => (): void => { review.send({ type: 'markupPen', pen }); };
  return (
    <div class="card markup" role="group" aria-label="Markup">
      <div class="line">
        <Button label="Select markup" icon={MousePointer2} words="never" pressed={markup.pen === null} onClick={take(null)} />
        {pens.map((label, pen) => (
          <Button key={label} label={label} icon={penIcons[pen]} words="wide" pressed={markup.pen === pen} onClick={take(pen)} />
        ))}
        <Button label="Undo the last mark" icon={Undo2} words="never" disabled={!markup.canUndo} onClick={() => { review.send({ type: 'markupUndo' }); }} />
        <Button label="Done" icon={Check} words="wide" primary onClick={() => { model.stopMarking(); }} />
      </div>
      {markup.selected !== null && (
        <div class="line">
          <input key={markup.selected} ref={words} aria-label="Its words" placeholder="Its words" defaultValue={markup.words}
            onInput={(event) => { review.send({ type: 'markupWords', words: event.currentTarget.value }); }}
            onBlur={() => { review.send({ type: 'markupFinish' }); }}
            onKeyDown={(event) => { if (event.key === 'Enter') event.currentTarget.blur(); }} />
          <Button label="Remove this mark" icon={Trash2} words="never" onClick={() => { review.send({ type: 'markupRemove' }); }} />
        </div>
      )}
    </div>
  );
}
