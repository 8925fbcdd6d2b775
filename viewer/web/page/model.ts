import { computed, effect, type ReadonlySignal, signal } from '@preact/signals';
import { widened } from './geometry.ts';
import { KeptViews } from './keeping.ts';
import { Picture } from './picture.ts';
import type { Camera, Link, Outlook, PictureCall, ReviewEvent, Vec2, Vec3 } from './protocol.ts';
import type { Opening } from './publication.ts';
import { Review } from './review.ts';

export type Tab = 'parts' | 'colour' | 'section' | 'measure' | 'views' | 'clashes';
export interface Message { text: string; failure: boolean }

/** The part table of a model with more is tens of megabytes, and is fetched only when it is needed. */
const mostPartsUnasked = 200_000;
/** The first picture has the connection to itself for this long. */
const headStartMs = 2500;
const noticeMs = 5000;

export const narrow = matchMedia('(max-width: 720px)');

export function until(wanted: ReadonlySignal<boolean>): Promise<void> {
  return new Promise((resolve) => {
    const stop = wanted.subscribe((met) => {
      if (!met) return;
      resolve();
      queueMicrotask(() => { stop(); });
    });
  });
}

/** One open store, and all that the visitor is doing with it. It knows no widget. */
export class Model {
  readonly opening: Opening;
  readonly picture = new Picture((text) => { this.say(text, true); });
  readonly review: Review;
  readonly panels = signal(true);
  readonly tab = signal<Tab | null>(narrow.matches ? null : 'parts');
  /** Drags in the picture draw on the current view. */
  readonly marking = signal(false);
  readonly wordsWanted = signal(0);
  readonly searchText = signal('');
  readonly messages = signal<Message[]>([]);
  /** How many links are being followed. Their cameras are jumped to. */
  readonly following = signal(0);
  /** Snapshots are being taken, so the visitor may not move the camera. */
  readonly photographing = signal(false);
  readonly link = signal<Link>({ view: null, review: null, rows: null });
  readonly view = computed(() =>
    this.review.state.views.value?.find(({ name }) => name === this.review.state.viewName.value));

  /** For `<body data-state>`. */
  readonly state = computed(() => {
    const frame = this.picture.frame.value;
    const following = this.following.value > 0;
    const failure = this.picture.trouble.value ?? frame?.readFailure ?? frame?.damage;
    if (failure || (following && this.review.phase.value === 'failed')) return 'failed';
    return this.picture.settled.value && !following && !this.review.busy.value ? 'refined' : 'loading';
  });

  #showsWhole = true;
  readonly #stops: (() => void)[] = [];

  constructor(opening: Opening, panels: boolean) {
    this.opening = opening;
    this.panels.value = panels;
    const { origin } = opening;
    const kept = new KeptViews('base' in origin ? new URL('.', origin.base).pathname + origin.name : origin.name);
    this.review = new Review(opening, {
      outlook: () => this.#outlook(),
      own: () => kept.read(),
      take: (event) => { this.#take(event); },
    });
    void this.picture.open(origin, panels);

    const waited = signal(false);
    const timer = setTimeout(() => { waited.value = true; }, headStartMs);
    this.whileOpen(() => { clearTimeout(timer); });
    this.whileOpen(effect(() => {
      const small = (this.picture.summary.value?.parts ?? Infinity) <= mostPartsUnasked;
      const due = this.picture.frame.value && (waited.value || this.picture.settled.value);
      if (this.panels.value && small && due && this.review.phase.peek() === 'unstarted') this.review.start();
    }));
    this.whileOpen(this.review.phase.subscribe((phase) => {
      const unseen = !this.panels.peek() || !this.tab.peek();
      if (phase === 'failed' && unseen) this.say(`The parts cannot be read: ${this.review.failure.peek()}`, true);
    }));
    this.whileOpen(this.review.state.own.subscribe((own) => {
      if (own && !kept.write(own)) this.say('This browser will not keep your issues. Download them before you leave.', true);
    }));
  }

  /** `stop` is called when it is closed. */
  whileOpen(stop: () => void): void { this.#stops.push(stop); }

  close(): void {
    for (const stop of this.#stops) stop();
    this.picture.close();
    this.review.close();
  }

  /** A failure stays until it is dismissed. */
  say(text: string, failure = false): void {
    const message = { text, failure };
    this.messages.value = [...this.messages.peek().filter((old) => old.text !== text).slice(-2), message];
    if (!failure) setTimeout(() => { this.dismiss(message); }, noticeMs);
  }

  dismiss(message: Message): void { this.messages.value = this.messages.value.filter((one) => one !== message); }

  /** Shows all that is not hidden, looking along `direction` or as now. */
  fit(direction?: Vec3): void {
    const [width, height] = this.picture.size.value;
    this.#showsWhole = true;
    this.picture.call({ type: 'fit', aspect: width / height, direction });
  }

  /** A model that was seen whole goes on filling the picture, as when a phone's panel opens. */
  resize(size: Vec2): void {
    const changed = this.picture.frame.peek() && size.join() !== this.picture.size.peek().join();
    this.picture.resize(size);
    if (changed && this.#showsWhole && this.panels.peek()) this.fit();
  }

  /** Any call that moves the camera, other than to show the whole model. */
  steer(call: PictureCall): void {
    if (this.photographing.peek() && call.type !== 'jump') return;
    this.#showsWhole = false;
    this.picture.call(call);
  }

  /** Opens that panel, or closes it if it is open. */
  switchTo(tab: Tab): void {
    if (this.tab.value === 'measure' && this.review.phase.value === 'ready') {
      this.review.send({ type: 'measureCancel' });
      this.review.send({ type: 'measureLeave' });
    }
    this.stopMarking();
    this.tab.value = this.tab.value === tab ? null : tab;
    if (this.tab.value) this.review.start();
  }

  async startMarking(): Promise<void> {
    const name = this.view.value?.name;
    if (name === undefined) return;
    this.marking.value = true;
    await this.review.call({ type: 'restoreView', name });
  }

  stopMarking(): void {
    if (this.marking.value) this.review.send({ type: 'markupFinish' });
    this.marking.value = false;
  }

  search(text: string): void {
    this.tab.value = 'parts';
    this.searchText.value = text;
    this.review.send({ type: 'search', text: text.trim() });
  }

  #outlook(): Outlook {
    const frame = this.picture.frame.peek();
    const camera: Camera = frame?.camera ?? { eye: [0, 0, 0], target: [0, 1, 0], up: [0, 0, 1], fov: 60, ortho: 0 };
    return { camera, size: this.picture.size.peek(), middle: frame?.middle ?? null };
  }

  #goTo(camera: Camera): void {
    // Markup that was drawn on a laptop must fit a phone.
    const [width, height] = this.picture.size.value;
    const factor = this.marking.value ? 1 : (this.view.value?.aspect ?? 0) * height / width;
    const atOnce = this.following.value > 0 || this.photographing.value || matchMedia('(prefers-reduced-motion)').matches;
    this.steer({ type: atOnce ? 'jump' : 'glide', camera: factor > 1 ? widened(camera, factor) : camera });
  }

  #take(event: ReviewEvent): void {
    switch (event.type) {
      case 'layout':
      case 'looks':
      case 'sections':
        this.picture.call(event);
        break;
      case 'goTo':
        this.#goTo(event.camera);
        break;
      case 'notice':
      case 'failure':
        this.say(event.text, event.type === 'failure');
        break;
      case 'link':
        this.link.value = event;
        break;
      case 'wantsWords':
        this.wordsWanted.value++;
        break;
      case 'file': {
        const anchor = Object.assign(document.createElement('a'), { href: URL.createObjectURL(event.file), download: event.name });
        anchor.click();
        break;
      }
      default:
    }
  }
}
