import { Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import type { Model } from '../model.ts';
import { measureKinds, units } from '../protocol.ts';
import { Button, Choice } from '../widgets.tsx';

export function MeasurePanel({ model: { review } }: { model: Model }): VNode | null {
  const measuring = review.state.measuring.value;
  const measurements = review.state.measurements.value ?? [];
  if (!measuring) return null;
  const remove = (row: number | null) => (): void => { review.send({ type: 'removeMeasurement', row }); };
  return (
    <div class="scrolls">
      <div class="grid" role="group" aria-label="What to measure">
        {measureKinds.map((label, kind) => (
          <Button key={label} label={label} pressed={kind === measuring.kind} onClick={() => { review.send({ type: 'measureKind', kind }); }} />
        ))}
      </div>
      <ul class="plain" aria-label="Measurements" aria-live="polite">
        {measurements.map(({ kind, value, legs }, row) => (
          <li key={row} class="group">
            <header>
              <h2><span class="faint">{kind}</span> <span class="value">{value}</span></h2>
              <Button label="Remove this measurement" icon={Trash2} words="never" onClick={remove(row)} />
            </header>
            {legs && <p class="faint value">{legs}</p>}
          </li>
        )).reverse()}
      </ul>
      <div class="line spread">
        <label class="line">
          <input type="checkbox" checked={measuring.snapping}
            onChange={(event) => { review.send({ type: 'measureSnapping', snapping: event.currentTarget.checked }); }} />
          Snap to corners and edges
        </label>
        <Choice label="Unit" options={units} chosen={measuring.unit} onChoose={(unit) => { review.send({ type: 'setUnit', unit }); }} />
      </div>
      {measurements.length > 1 && <Button label="Remove all" icon={Trash2} onClick={remove(null)} />}
    </div>
  );
}
