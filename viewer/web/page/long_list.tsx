import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Rows } from './protocol.ts';

/** Browsers cannot scroll through much more. A longer list moves faster than its scroll bar. */
const mostPixels = 8e6;
const spareRows = 8;

export const touchRowPixels = matchMedia('(pointer: coarse)').matches ? 40 : 28;

interface Props<Row> {
  label: string;
  role: 'tree' | 'listbox';
  rows: Rows<Row>;
  rowPixels: number;
  /** A row to bring into sight, whenever this is another object. */
  wanted?: { row: number } | null;
  askFor: (first: number, count: number) => void;
  attributesOf: (row: Row) => Record<string, string | number | boolean | undefined>;
  /** For a click, Enter or Space. `adding` is with Ctrl, and `zoom` a double click or Enter. */
  onChoose: (row: Row, how: { adding: boolean; zoom: boolean }) => void;
  /** True if it had a use for the key. */
  onKey?: (row: Row, key: string) => boolean;
  children: (row: Row) => ComponentChildren;
}

/** A list of any length, of which only the rows in sight exist. */
export function LongList<Row>(props: Props<Row>): VNode {
  const { rows: { total, first, rows }, rowPixels, wanted } = props;
  const id = useId();
  const box = useRef<HTMLDivElement>(null);
  const [{ top, height }, setSight] = useState({ top: 0, height: 0 });
  const [chosen, setActive] = useState(0);
  const active = Math.min(chosen, total - 1);
  const pixels = Math.min(total * rowPixels, mostPixels);
  const speed = pixels < mostPixels ? 1 : (total * rowPixels - height) / (pixels - height);
  const look = (): void => { setSight({ top: box.current?.scrollTop ?? 0, height: box.current?.clientHeight ?? 0 }); };

  const go = (row: number, centred = false): void => {
    const to = Math.max(Math.min(row, total - 1), 0);
    setActive(to);
    const [above, below] = [to * rowPixels, (to + 1) * rowPixels - height];
    if (!box.current || (top * speed <= above && top * speed >= below)) return;
    box.current.scrollTop = (centred ? (above + below) / 2 : top * speed > above ? above : below) / speed;
  };

  useLayoutEffect(() => {
    const observer = new ResizeObserver(look);
    if (box.current) observer.observe(box.current);
    return (): void => { observer.disconnect(); };
  }, []);
  const firstInSight = Math.max(Math.floor(top * speed / rowPixels) - spareRows, 0);
  const countInSight = Math.ceil(height / rowPixels) + 2 * spareRows;
  useEffect(() => { props.askFor(firstInSight, countInSight); }, [firstInSight, countInSight]);
  useEffect(() => { if (wanted && height > 0) go(wanted.row, true); }, [wanted, height > 0]);

  const onKeyDown = (event: KeyboardEvent): void => {
    const page = Math.floor(height / rowPixels);
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, Home: -total, End: total }[event.key];
    const row = rows[active - first];
    if (step !== undefined) {
      go(active + step);
    } else if (row && (event.key === 'Enter' || event.key === ' ')) {
      props.onChoose(row, { adding: event.ctrlKey || event.metaKey, zoom: event.key === 'Enter' });
    } else if (!row || !props.onKey?.(row, event.key)) {
      return;
    }
    event.preventDefault();
  };

  return (
    <div ref={box} class="long-list" role={props.role} aria-label={props.label} aria-multiselectable tabIndex={0}
      aria-activedescendant={rows[active - first] ? `${id}-${active}` : undefined} onScroll={look} onKeyDown={onKeyDown}>
      <div role="none" style={{ height: `${pixels}px` }}>
        {rows.map((row, i) => (
          <div key={first + i} id={`${id}-${first + i}`} class={`row ${first + i === active ? 'active' : ''}`}
            role={props.role === 'tree' ? 'treeitem' : 'option'} {...props.attributesOf(row)}
            style={{ top: `${(first + i) * rowPixels - top * (speed - 1)}px`, height: `${rowPixels}px` }}
            onClick={(event) => {
              setActive(first + i);
              props.onChoose(row, { adding: event.ctrlKey || event.metaKey, zoom: event.detail > 1 });
            }}>
            {props.children(row)}
          </div>
        ))}
      </div>
    </div>
  );
}
