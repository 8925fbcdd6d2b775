import type { LucideIcon } from 'lucide-preact';
import { X } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useId, useRef } from 'preact/hooks';

export const withCommas = (count: number): string => count.toLocaleString('en');
export const counted = (count: number, noun: string): string => `${withCommas(count)} ${noun}${count === 1 ? '' : 's'}`;
export const shownName = (label: string): string => label || '(no name)';

interface ButtonProps {
  label: string;
  icon?: LucideIcon;
  /** `never` and `wide` show the icon alone: always, or on a narrow screen. */
  words?: 'always' | 'wide' | 'never';
  pressed?: boolean;
  primary?: boolean;
  disabled?: boolean;
  onClick: () => void;
}

export function Button({ label, icon: Icon, words = 'always', pressed, primary, disabled, onClick }: ButtonProps): VNode {
  return (
    <button type="button" class={`words-${words} ${primary ? 'primary' : ''}`} aria-label={label} aria-pressed={pressed}
      title={words === 'always' ? undefined : label} disabled={disabled} onClick={onClick}>
      {Icon && <Icon size={16} aria-hidden="true" />}
      <span>{label}</span>
    </button>
  );
}

interface ChoiceProps { label: string; options: readonly string[]; chosen: number; onChoose: (index: number) => void }

export function Choice({ label, options, chosen, onChoose }: ChoiceProps): VNode {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select id={id} value={String(chosen)} onChange={(event) => { onChoose(event.currentTarget.selectedIndex); }}>
        {options.map((option, i) => <option key={i} value={String(i)}>{option}</option>)}
      </select>
    </div>
  );
}

export function Dialog({ title, onClose, children }: { title: string; onClose: () => void; children: ComponentChildren }): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => { dialog.current?.showModal(); }, []);
  return (
    <dialog ref={dialog} aria-label={title} onClose={onClose}>
      <div class="body">{children}</div>
      <header>
        <h2>{title}</h2>
        <Button label="Close" icon={X} words="never" onClick={() => dialog.current?.close()} />
      </header>
    </dialog>
  );
}
