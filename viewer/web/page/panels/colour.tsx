import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Model } from '../model.ts';
import { colourBy } from '../protocol.ts';
import { Button, Choice, withCommas } from '../widgets.tsx';

export function ColourPanel({ model: { review } }: { model: Model }): VNode {
  useEffect(() => { review.send({ type: 'listProperties' }); }, []);
  const properties = review.state.properties.value ?? [];
  const legend = review.state.legend.value;
  const chosen = legend?.by === colourBy.property ? colourBy.property + properties.indexOf(legend.property) : legend?.by ?? 0;
  return (
    <>
      <Choice label="Colour by" options={['Their own colours', 'Source file', ...properties]} chosen={chosen} onChoose={(index) => {
        review.send({ type: 'colourBy', by: Math.min(index, colourBy.property), property: properties[index - colourBy.property] ?? '' });
      }} />
      {review.state.marks.value?.coloured && (
        <Button label="Remove the colours of single parts" onClick={() => { review.send({ type: 'uncolour' }); }} />
      )}
      {legend ? (
        <ul class="plain scrolls" aria-label="Legend">
          {legend.entries.map(({ label, colour, parts }, entry) => (
            <li key={entry}>
              <button type="button" class="entry" title="Select these parts" onClick={() => { review.send({ type: 'selectEntry', entry }); }}>
                <span class="swatch" style={{ background: colour }} />
                <span class="name">{label}</span>
                <span class="faint">{withCommas(parts)}</span>
              </button>
            </li>
          ))}
        </ul>
      ) : <p class="faint">Give each part a colour by its source file, or by the value of a property.</p>}
    </>
  );
}
