import type { VNode } from 'preact';
import { useId } from 'preact/hooks';
import { keepAuthor, keptAuthor } from '../keeping.ts';
import type { Model } from '../model.ts';
import type { View, Words } from '../protocol.ts';
import { Dialog } from '../widgets.tsx';

/** For a new issue, a new view, or one to change. */
export type FormOf = 'issue' | 'view' | View;

export function ViewForm({ model, of, onClose }: { model: Model; of: FormOf; onClose: () => void }): VNode {
  const id = useId();
  const old = typeof of === 'object' ? of : undefined;
  const issue = of === 'issue' || Boolean(old?.issue);
  const submit = async (form: HTMLFormElement): Promise<void> => {
    const textOf = (key: string): string => ((new FormData(form).get(key) ?? '') as string).trim();
    const words: Words = { name: textOf('name'), note: textOf('note'), priority: textOf('priority'), assignee: textOf('assignee') };
    const author = textOf('author');
    onClose();
    if (old) return model.review.call({ type: 'changeView', ...words, name: old.name, newName: words.name });
    keepAuthor(author);
    await model.review.call({ type: issue ? 'raiseIssue' : 'saveView', ...words, author: author || 'A visitor' });
  };
  const field = (key: string, label: string, value: string | undefined, more: object = {}): VNode => (
    <div class="field">
      <label for={id + key}>{label}</label>
      {key === 'note' ? <textarea id={id + key} name={key} rows={3} defaultValue={value} /> : <input id={id + key} name={key} defaultValue={value} {...more} />}
    </div>
  );
  return (
    <Dialog title={old ? `Change this ${issue ? 'issue' : 'view'}` : issue ? 'New issue' : 'Save this view'} onClose={onClose}>
      <form onSubmit={(event) => {
        event.preventDefault();
        void submit(event.currentTarget);
      }}>
        {field('name', 'Title', old?.name, { required: true, pattern: '.*\\S.*', maxLength: 200, autoComplete: 'off' })}
        {field('note', 'Description', old?.note)}
        {issue && (
          <div class="line even">
            {field('assignee', 'Assign to', old?.issue?.assignee)}
            {field('priority', 'Priority', old?.issue?.priority, { list: `${id}priorities` })}
            <datalist id={`${id}priorities`}>{['Low', 'Normal', 'High', 'Critical'].map((word) => <option key={word} value={word} />)}</datalist>
          </div>
        )}
        {!old && field('author', 'Your name', keptAuthor(), { autoComplete: 'name' })}
        <p class="faint">It is kept in this browser alone. Download it as BCF, or copy the link, to pass it on.</p>
        <button type="submit" class="primary">Save</button>
      </form>
    </Dialog>
  );
}
