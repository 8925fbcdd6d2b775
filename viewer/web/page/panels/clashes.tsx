import { ChevronLeft, ChevronRight, MessageSquarePlus, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { keptAuthor } from '../keeping.ts';
import { LongList } from '../long_list.tsx';
import type { Model } from '../model.ts';
import { clashStatuses } from '../protocol.ts';
import { Button, withCommas } from '../widgets.tsx';

export function ClashPanel({ model, model: { review } }: { model: Model }): VNode {
  const clashes = review.state.clashes.value;
  const [filter, setFilter] = useState<{ text: string; status: number | null }>({ text: '', status: null });
  const current = clashes?.current;
  const wanted = useMemo(() => current && { row: current.row }, [current?.row]);
  useMemo(() => { review.send({ type: 'filterClashes', ...filter }); }, [filter]);
  if (!clashes) {
    return <p class="faint">No clash list came with this model. Its publisher can add one with <code>gangway clash --track</code>.</p>;
  }
  const raise = async (): Promise<void> => {
    await review.call({ type: 'raiseClash', author: keptAuthor() || 'A visitor' });
    model.tab.value = 'views';
  };
  return (
    <>
      <details>
        <summary class={clashes.outdated ? 'warning' : undefined}>
          {clashes.summary}{clashes.outdated && '. The model has changed since this run.'}
        </summary>
        <p class="faint">Tested on {clashes.when.slice(0, 10)}.</p>
        {clashes.untested.map((line) => <p key={line} class="faint">Not tested: {line}</p>)}
      </details>
      <div class="line">
        <input type="search" aria-label="Filter clashes" placeholder="Filter" value={filter.text}
          onInput={(event) => { setFilter({ ...filter, text: event.currentTarget.value }); }} />
        <select aria-label="Status" onChange={({ currentTarget: { selectedIndex } }) => {
          setFilter({ ...filter, status: selectedIndex > 0 ? selectedIndex - 1 : null });
        }}>
          {['Any status', ...clashStatuses].map((status) => <option key={status}>{status}</option>)}
        </select>
      </div>
      {clashes.total === 0 ? <p class="faint" role="status">There are none to list.</p> : (
        <LongList label="Clashes" role="listbox" rows={clashes} rowPixels={46} wanted={wanted}
          askFor={(first, count) => { review.send({ type: 'clashWindow', first, count }); }}
          attributesOf={({ id }) => ({ 'aria-selected': id === current?.id })}
          onChoose={({ id }) => { review.send({ type: 'showClash', id }); }}>
          {({ title, status, kind, distance, storey }) => (
            <span class="two-lines">
              <span class="name" title={title}>{title}</span>
              <span class="name faint"><span class={`status-${status}`}>{status}</span> · {[kind, distance, storey].filter(Boolean).join(' · ')}</span>
            </span>
          )}
        </LongList>
      )}
      {current && (
        <section class="group" aria-label="This clash">
          <p class="words faint clash-details" tabIndex={0}>{current.details}</p>
          <div class="line spread">
            <Button label="Raise an issue" icon={MessageSquarePlus} onClick={() => { void raise(); }} />
            <div class="line tight">
              <Button label="Previous clash" icon={ChevronLeft} words="never" onClick={() => { review.send({ type: 'stepClash', steps: -1 }); }} />
              <span class="faint">{withCommas(current.row + 1)} of {withCommas(clashes.total)}</span>
              <Button label="Next clash" icon={ChevronRight} words="never" onClick={() => { review.send({ type: 'stepClash', steps: 1 }); }} />
              <Button label="Stop showing this clash" icon={X} words="never" onClick={() => { review.send({ type: 'leaveClash' }); }} />
            </div>
          </div>
        </section>
      )}
    </>
  );
}
