import { ChevronDown, ChevronRight, Eye, EyeOff } from 'lucide-preact';
import type { VNode } from 'preact';
import { LongList, touchRowPixels } from '../long_list.tsx';
import type { Model } from '../model.ts';
import type { PartRow, ReviewState } from '../protocol.ts';
import { Button, counted, shownName, withCommas } from '../widgets.tsx';

const alone = (act: () => void) => (event: Event): void => {
  event.stopPropagation();
  act();
};

function attributesOf(row: PartRow): Record<string, string | boolean> {
  const look = row.hidden === 'all' ? ', hidden' : row.ghosted === 'all' ? ', ghosted' : '';
  return { 'aria-label': shownName(row.label) + look, 'aria-selected': row.selected === 'all', 'data-look': look.slice(2), 'data-selected': row.selected };
}

/** The keyboard has Delete for it, since a row of a list may hold no control. */
function Switch({ model, row }: { model: Model; row: PartRow }): VNode {
  return (
    <span class={`switch ${row.hidden}`} title={row.hidden === 'all' ? 'Show' : 'Hide'}
      onClick={alone(() => { model.review.send({ type: 'switchRow', item: row.item }); })}>
      {row.hidden === 'all' ? <EyeOff size={15} /> : <Eye size={15} />}
    </span>
  );
}

function Tree({ model: { review }, model, tree }: { model: Model; tree: ReviewState['tree'] }): VNode {
  return (
    <LongList label="Parts" role="tree" rows={tree} rowPixels={touchRowPixels} wanted={review.state.revealed.value}
      askFor={(first, count) => { review.send({ type: 'treeWindow', first, count }); }}
      attributesOf={(row) => ({ ...attributesOf(row), 'aria-level': row.depth + 1, 'aria-expanded': row.open ?? undefined })}
      onChoose={({ item }, how) => { review.send({ type: 'chooseRow', item, ...how }); }}
      onKey={({ item, open }, key) => {
        if (key === 'Delete') review.send({ type: 'switchRow', item });
        if (open !== null && key === (open ? 'ArrowLeft' : 'ArrowRight')) review.send({ type: 'toggleRow', item });
        return ['Delete', 'ArrowLeft', 'ArrowRight'].includes(key);
      }}>
      {(row) => (
        <>
          <span class="twisty" style={{ marginLeft: `${Math.min(row.depth, 10) * 12}px` }}
            onClick={row.open === null ? undefined : alone(() => { review.send({ type: 'toggleRow', item: row.item }); })}>
            {row.open !== null && (row.open ? <ChevronDown size={15} /> : <ChevronRight size={15} />)}
          </span>
          <span class="name" title={row.label}>{shownName(row.label)}</span>
          {row.open !== null && <span class="faint">{withCommas(row.parts)}</span>}
          <Switch model={model} row={row} />
        </>
      )}
    </LongList>
  );
}

function Found({ model: { review }, model, found }: { model: Model; found: NonNullable<ReviewState['found']> }): VNode {
  return (
    <>
      <div class="line spread">
        <span role="status" class={found.fault ? 'warning' : 'faint'}>
          {found.fault || (found.parts > 0 ? `${counted(found.parts, 'part')} found` : 'Nothing has that name or property')}
        </span>
        {found.parts > 0 && <Button label="Select all" onClick={() => { review.send({ type: 'selectFound' }); }} />}
      </div>
      {found.total > 0 && (
        <LongList key={found.text} label="Found parts" role="listbox" rows={found} rowPixels={44} attributesOf={attributesOf}
          askFor={(first, count) => { review.send({ type: 'foundWindow', first, count }); }}
          onChoose={({ item }, { adding }) => { review.send({ type: 'chooseRow', item, adding, zoom: !adding }); }}
          onKey={({ item }, key) => {
            if (key === 'Delete') review.send({ type: 'switchRow', item });
            return key === 'Delete';
          }}>
          {(row) => (
            <>
              <span class="two-lines">
                <span class="name" title={row.label}>{shownName(row.label)}</span>
                <span class="name faint tail" title={row.within}><bdi>{row.within}</bdi></span>
              </span>
              <Switch model={model} row={row} />
            </>
          )}
        </LongList>
      )}
    </>
  );
}

export function PartsPanel({ model }: { model: Model }): VNode {
  const { tree, found } = model.review.state;
  return (
    <>
      <input type="search" aria-label="Search parts" placeholder="Search names and properties" value={model.searchText.value}
        autoCapitalize="off" spellcheck={false} onInput={(event) => { model.search(event.currentTarget.value); }} />
      {found.value ? <Found model={model} found={found.value} /> : tree.value && <Tree model={model} tree={tree.value} />}
    </>
  );
}
