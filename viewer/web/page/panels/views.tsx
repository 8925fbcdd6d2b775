import { ArrowLeft, Camera, CircleAlert, CircleCheck, Download, MessageSquarePlus, Pencil, PenLine, Shapes, Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { downloadBcf } from '../bcf.ts';
import type { Model } from '../model.ts';
import type { View } from '../protocol.ts';
import { Button, counted } from '../widgets.tsx';
import { type FormOf, ViewForm } from './view_form.tsx';

const joined = (...words: (string | undefined)[]): string => words.filter(Boolean).join(' · ');

function Details({ model, view, onChange }: { model: Model; view: View; onChange: () => void }): VNode {
  const { name, issue } = view;
  const facts = [['Status', issue?.status], ['Priority', issue?.priority], ['Assigned to', issue?.assignee], ['Due', issue?.due.slice(0, 10)]];
  return (
    <div class="scrolls">
      <header>
        <Button label="All views and issues" icon={ArrowLeft} words="never" onClick={() => {
          model.stopMarking();
          model.review.send({ type: 'leaveView' });
        }} />
        <h2>{name}</h2>
        {view.own && <Button label="Change its words" icon={Pencil} words="never" onClick={onChange} />}
        {view.own && <Button label="Delete it" icon={Trash2} words="never" onClick={() => {
          model.stopMarking();
          model.review.send({ type: 'removeView', name });
          model.say(`"${name}" is deleted. Undo brings it back.`);
        }} />}
      </header>
      <div class="line even">
        {view.own
          ? <Button label="Mark up" icon={PenLine} pressed={model.marking.value}
            onClick={() => { if (model.marking.value) model.stopMarking(); else void model.startMarking(); }} />
          : <Button label="Show it again" icon={Camera} onClick={() => { model.review.send({ type: 'restoreView', name }); }} />}
        <Button label="Download BCF" icon={Download} primary={view.own} onClick={() => { void downloadBcf(model, [name]); }} />
      </div>
      {view.note && <p class="words">{view.note}</p>}
      <p class="faint">{joined(view.author, view.day)}</p>
      <dl>{facts.map(([label, value]) => value && <div key={label}><dt>{label}</dt><dd>{value}</dd></div>)}</dl>
      {issue?.comments.map(({ author, day, text }, i) => (
        <div key={i} class="group">
          <p class="faint">{joined(author, day)}</p>
          <p class="words">{text}</p>
        </div>
      ))}
    </div>
  );
}

function List({ model, heading, views }: { model: Model; heading: string; views: View[] }): VNode {
  return (
    <section aria-label={heading}>
      <h2 class="heading">{heading}</h2>
      <ul class="plain">
        {views.map(({ name, issue, author }) => (
          <li key={name}>
            <button type="button" class="entry" onClick={() => { model.review.send({ type: 'restoreView', name }); }}>
              {!issue ? <Camera size={16} /> : issue.closed ? <CircleCheck size={16} class="good" /> : <CircleAlert size={16} class="warning" />}
              <span class="two-lines">
                <span class="name">{name}</span>
                {issue && <span class="name faint">{joined(issue.status, issue.priority, issue.assignee || author)}</span>}
              </span>
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}

export function ViewsPanel({ model }: { model: Model }): VNode {
  const [form, setForm] = useState<FormOf | null>(null);
  const views = model.review.state.views.value ?? [];
  const sets = model.review.state.sets.value ?? [];
  const own = views.filter((view) => view.own);
  const others = views.filter((view) => !view.own);
  const view = model.view.value;
  return (
    <>
      {form && <ViewForm model={model} of={form} onClose={() => { setForm(null); }} />}
      {view ? <Details model={model} view={view} onChange={() => { setForm(view); }} /> : (
        <div class="scrolls">
          <div class="line even">
            <Button label="New issue" icon={MessageSquarePlus} primary onClick={() => { setForm('issue'); }} />
            <Button label="Save view" icon={Camera} onClick={() => { setForm('view'); }} />
          </div>
          {views.length === 0 && <p class="faint">An issue keeps what you see now, with your words and your markup.</p>}
          {own.length > 0 && <List model={model} heading="Yours" views={own} />}
          {own.length > 1 && (
            <Button label={`Download all ${counted(own.length, 'topic')} as BCF`} icon={Download}
              onClick={() => { void downloadBcf(model, own.map(({ name }) => name)); }} />
          )}
          {[...new Set(others.map(({ folder }) => folder))].map((folder) => (
            <List key={folder} model={model} heading={folder || 'With the model'} views={others.filter((one) => one.folder === folder)} />
          ))}
          {sets.length > 0 && (
            <section aria-label="Sets of parts">
              <h2 class="heading">Sets of parts</h2>
              {sets.map((name) => (
                <button key={name} type="button" class="entry" onClick={() => { model.review.send({ type: 'selectSet', name }); }}>
                  <Shapes size={16} /><span class="name">{name}</span>
                </button>
              ))}
            </section>
          )}
        </div>
      )}
    </>
  );
}
