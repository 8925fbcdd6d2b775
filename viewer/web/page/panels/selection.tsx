import { ChevronDown, ChevronUp, CornerLeftUp, EyeOff, Focus, Ghost, Layers2, Palette, ScanEye, Search, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type Model, narrow } from '../model.ts';
import { colourBy, type Selection } from '../protocol.ts';
import { Button, counted, shownName } from '../widgets.tsx';

function Property({ model, name, value }: { model: Model; name: string; value: string }): VNode {
  const colour = (): void => {
    model.tab.value = 'colour';
    model.review.send({ type: 'colourBy', by: colourBy.property, property: name });
  };
  return (
    <div>
      <dt>{name}</dt>
      <dd>
        <span>{value}</span>
        <span class="on-hover">
          <Button label={`Find parts with this ${name}`} icon={Search} words="never" onClick={() => { model.search(`${name}="${value}"`); }} />
          <Button label={`Colour by ${name}`} icon={Palette} words="never" onClick={colour} />
        </span>
      </dd>
    </div>
  );
}

function Properties({ model, selection: { row, parts, size, centre } }: { model: Model; selection: Selection }): VNode {
  const facts = [['GUID', row && row.name !== row.label ? row.name : ''], ['Parts', parts > 1 ? counted(parts, 'part') : ''],
    ['Size', size.replaceAll('  ', '\n')], ['Centre', centre.replaceAll('  ', '\n')]].filter(([, value]) => value);
  const stale = model.picture.summary.value?.stale.some(({ source }) => source === row?.source);
  const listOf = (properties: [string, string][]): VNode[] =>
    properties.map(([name, value]) => <Property key={name} model={model} name={name} value={value} />);
  return (
    <div class="properties" tabIndex={0} role="group" aria-label="Properties">
      {stale && <p class="warning">Its source is stale, so this may be out of date.</p>}
      {row && <p class="faint">{row.path}</p>}
      <dl>
        {listOf(row?.groups.find(({ from }) => from === null)?.properties ?? [])}
        {facts.map(([name, value]) => <div key={name}><dt>{name}</dt><dd><span>{value}</span></dd></div>)}
      </dl>
      {row?.groups.map(({ from, properties }, i) => from !== null && (
        <details key={i} open>
          <summary>From {shownName(from)}</summary>
          <dl>{listOf(properties)}</dl>
        </details>
      ))}
    </div>
  );
}

export function SelectionCard({ model, selection }: { model: Model; selection: Selection }): VNode {
  const [open, setOpen] = useState(!narrow.matches);
  const ask = (type: 'zoom' | 'hide' | 'isolate' | 'ghost' | 'ghostRest' | 'selectParent' | 'deselect') =>
    (): void => { model.review.send({ type }); };
  return (
    <section class="card selection" aria-label="Selection">
      <header>
        <h2 aria-live="polite">{selection.row ? shownName(selection.row.label) : counted(selection.parts, 'part')}</h2>
        {selection.row?.hasParent && <Button label="Select its parent" icon={CornerLeftUp} words="never" onClick={ask('selectParent')} />}
        <Button label="Properties" icon={open === narrow.matches ? ChevronDown : ChevronUp} words="never" pressed={open}
          onClick={() => { setOpen(!open); }} />
        <Button label="Select nothing" icon={X} words="never" onClick={ask('deselect')} />
      </header>
      <div class="stacked">
        <Button label="Zoom" icon={Focus} onClick={ask('zoom')} />
        <Button label="Hide" icon={EyeOff} onClick={ask('hide')} />
        <Button label="Isolate" icon={ScanEye} onClick={ask('isolate')} />
        <Button label="Ghost" icon={Ghost} onClick={ask('ghost')} />
        <Button label="Ghost rest" icon={Layers2} onClick={ask('ghostRest')} />
      </div>
      {open && <Properties model={model} selection={selection} />}
    </section>
  );
}
