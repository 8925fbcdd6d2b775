import { Box, FlipVertical2, Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Model } from '../model.ts';
import { type Face, firstPlane, type ReviewState } from '../protocol.ts';
import { Button, Choice } from '../widgets.tsx';

const sliderSteps = 1000;
const axisOf = ({ normal }: Face): string | undefined => ['X', 'Y', 'Z'][normal.findIndex((part) => Math.abs(part) > 1 - 1e-9)];

interface SliderProps { model: Model; face: Face; label: string; name: string; unit: ReviewState['sections']['unit'] }

function Slider({ model, face, label, name, unit }: SliderProps): VNode {
  // The hand is ahead of the answers.
  const [held, setHeld] = useState<number | null>(null);
  const slide = (at: number): Promise<void> => model.review.call({ type: 'slideFace', face: face.id, at });
  const step = (face.most - face.least) / sliderSteps || 1;
  const shown = (face.at / unit.metres).toFixed(unit.decimals);
  return (
    <div class="slider">
      <span class="faint">{label}</span>
      <input type="range" aria-label={name} aria-valuetext={`${shown} ${unit.symbol}`} min={0} max={sliderSteps}
        value={held ?? Math.round((face.at - face.least) / step)}
        onInput={({ currentTarget: { valueAsNumber: steps } }) => {
          setHeld(steps);
          void slide(face.least + steps * step).then(() => { setHeld((now) => (now === steps ? null : now)); });
        }} />
      <input key={shown} type="number" step="any" aria-label={`${name}, in ${unit.symbol}`} defaultValue={shown}
        onChange={({ currentTarget: { valueAsNumber } }) => { if (Number.isFinite(valueAsNumber)) void slide(valueAsNumber * unit.metres); }} />
      <span class="faint">{unit.symbol}</span>
    </div>
  );
}

export function SectionPanel({ model, model: { review } }: { model: Model }): VNode | null {
  useEffect(() => { review.send({ type: 'listStoreys' }); }, []);
  if (!review.state.sections.value) return null;
  const { faces, box, storeys, storey, unit } = review.state.sections.value;
  const remove = (face: number) => (): void => { review.send({ type: 'removeFace', face }); };
  return (
    <div class="scrolls">
      {storeys.length > 0 && (
        <Choice label="Cut through a storey" options={['None', ...storeys]} chosen={(storey ?? -1) + 1}
          onChoose={(index) => { review.send({ type: 'cutAtStorey', storey: index > 0 ? index - 1 : null }); }} />
      )}
      <div class="field" role="group" aria-label="Add a plane across">
        <span>Add a plane across</span>
        <div class="line even">
          {['X', 'Y', 'Z', 'View'].map((label, axis) => (
            <Button key={label} label={label} onClick={() => { review.send({ type: 'addPlane', axis: axis < 3 ? axis : null }); }} />
          ))}
        </div>
      </div>
      <Button label={review.state.selection.value ? 'Box around the selection' : 'Box around all'} icon={Box}
        onClick={() => { review.send({ type: 'addBox' }); }} />
      {faces.filter(({ id }) => id >= firstPlane).map((face) => {
        const name = `Plane ${face.id - firstPlane + 1}`;
        return (
          <section key={face.id} class="group" aria-label={name}>
            <header>
              <h2>{name}</h2>
              <Button label="Cut away the other side" icon={FlipVertical2} words="never"
                onClick={() => { review.send({ type: 'flipPlane', face: face.id }); }} />
              <Button label="Remove this plane" icon={Trash2} words="never" onClick={remove(face.id)} />
            </header>
            <Slider model={model} face={face} label={axisOf(face) ?? 'At'} name={name} unit={unit} />
          </section>
        );
      })}
      {box && (
        <section class="group" aria-label="Box">
          <header>
            <h2>Box</h2>
            <Button label="Remove the box" icon={Trash2} words="never" onClick={remove(0)} />
          </header>
          {faces.filter(({ id }) => id < firstPlane).map((face) => {
            const label = `${axisOf(face) ?? ''} ${face.id % 2 ? 'to' : 'from'}`;
            return <Slider key={face.id} model={model} face={face} label={label} name={`Box ${label}`} unit={unit} />;
          })}
        </section>
      )}
    </div>
  );
}
