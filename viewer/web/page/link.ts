import { batch, computed, effect } from '@preact/signals';
import { packReview, parseAddress, printAddress, showsPanels, unpackReview } from './address.ts';
import { type Model, until } from './model.ts';
import { drawings } from './protocol.ts';

/** Browsers limit how often a page may change its address. */
const pauseMs = 400;

/** Shows what the page's address says, and keeps the address saying what is shown. */
export class Linker {
  readonly #model: Model;
  /** The address is left as it came until the visitor does something. */
  #followed = '';
  #captured = '';
  #timer = 0;

  constructor(model: Model) {
    this.#model = model;
    const follow = (): void => { void this.#follow(); };
    addEventListener('hashchange', follow);
    model.whileOpen(() => {
      removeEventListener('hashchange', follow);
      clearTimeout(this.#timer);
    });
    follow();
    model.whileOpen(effect(() => {
      clearTimeout(this.#timer);
      if (model.following.value > 0 || !model.picture.frame.value?.resting || this.#all.value === this.#followed) return;
      this.#timer = setTimeout(() => { void this.write(); }, pauseMs);
    }));
  }

  /** These change whenever the link may have. */
  readonly #review = computed(() => {
    const { marks, sections, measurements, viewName, own } = this.#model.review.state;
    return JSON.stringify([marks.value?.revision, sections.value?.faces, measurements.value, viewName.value, own.value]);
  });
  readonly #all = computed(() => printAddress(this.#model.picture.frame.value?.camera ?? null, {}) + this.#review.value);

  /** False if the review was too long for it. */
  async write(): Promise<boolean> {
    const { review, picture, link, panels } = this.#model;
    const shown = this.#all.peek();
    if (review.phase.peek() === 'ready' && this.#captured !== this.#review.peek()) {
      this.#captured = this.#review.peek();
      await review.call({ type: 'capture' });
    }
    const { view, review: text, rows } = link.peek();
    const [packed = null, packedRows = null] = await Promise.all([text, rows].map(async (one) => one && packReview(one)));
    if (this.#model.following.peek() > 0) return true;
    this.#followed = shown;
    history.replaceState(null, '', printAddress(picture.frame.peek()?.camera ?? null, {
      panels: panels.peek() ? null : '0',
      draw: picture.draw === 0 ? null : drawings[picture.draw] ?? null,
      view,
      clash: text === null || view !== null ? null : review.state.clashes.peek()?.current?.id ?? null,
      review: packed,
      rows: packed && packedRows,
    }));
    return (text === null || packed !== null) && (rows === null || packedRows !== null);
  }

  async #follow(): Promise<void> {
    const model = this.#model;
    const { picture, review } = model;
    const hash = location.hash;
    const underWay = review.phase.value === 'loading' || review.phase.value === 'ready';
    model.following.value++;
    try {
      if (model.panels.value !== showsPanels(hash)) {
        model.panels.value = showsPanels(hash);
        picture.call({ type: 'polish', polished: model.panels.value });
      }
      const address = parseAddress(hash);
      const { camera, clash, part, select } = address;
      const asksNothing = !camera && [address.view, clash, part, select, address.review].every((key) => key === null);
      const view = asksNothing ? model.opening.start ?? null : address.view;
      if (camera) model.steer({ type: 'jump', camera });
      // The review frames parts as the picture's shape asks.
      await until(computed(() => picture.frame.value !== null));
      const stay = camera !== null;
      if (underWay) await review.call({ type: 'apply', review: '' });
      if (view !== null) await review.call({ type: 'restoreView', name: view, stay });
      if (clash !== null) await review.call({ type: 'showClash', id: clash, stay });
      if (address.review !== null) await review.call({ type: 'apply', review: await unpackReview(address.review) });
      if (address.rows !== null) await review.call({ type: 'applyRows', rows: await unpackReview(address.rows) });
      if (part !== null) await review.call({ type: 'selectPart', id: part, stay });
      if (select !== null) await review.call({ type: 'selectWhere', query: select, stay });
      if (clash !== null || model.view.value) model.tab.value = clash === null ? 'views' : 'clashes';
      await until(computed(() => picture.current.value));
    } catch (failure) {
      model.say((failure as Error).message, true);
    }
    batch(() => {
      this.#followed = this.#all.value;
      model.following.value--;
    });
  }
}
