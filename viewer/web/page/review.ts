import { batch, type Signal, signal } from '@preact/signals';
import type { Outlook, ReviewCall, ReviewEvent, ReviewStart, ReviewState } from './protocol.ts';
import { type Opening, startWorker } from './publication.ts';

type Signals<State> = { readonly [Key in keyof State]: Signal<State[Key] | undefined> };

/** Of those that still wait, only the last of each of these is of use. */
const superseded = new Set<ReviewCall['type']>([
  'treeWindow', 'foundWindow', 'clashWindow', 'search', 'slideFace', 'measureHover', 'markupWords', 'filterClashes', 'capture',
]);

export interface ReviewUser {
  outlook(): Outlook;
  own(): Record<string, string>;
  take(event: ReviewEvent): void;
}

/** The worker that answers questions, and what it last said. It starts with the first call. */
export class Review {
  readonly phase = signal<'unstarted' | 'loading' | 'ready' | 'failed'>('unstarted');
  readonly loadedShare = signal(0);
  readonly failure = signal('');
  readonly busy = signal(false);
  /** Each is undefined until it is ready. */
  readonly state: Signals<ReviewState> = {
    tree: signal(), revealed: signal(), found: signal(), marks: signal(), selection: signal(), properties: signal(),
    legend: signal(), sections: signal(), measurements: signal(), measuring: signal(), markup: signal(),
    viewName: signal(), views: signal(), own: signal(), sets: signal(), clashes: signal(),
  };

  readonly #opening: Opening;
  readonly #user: ReviewUser;
  #worker: Worker | undefined;
  #closed = false;
  #waiting: { call: ReviewCall & Outlook; done: () => void }[] = [];
  #running: (() => void) | null = null;

  constructor(opening: Opening, user: ReviewUser) {
    this.#opening = opening;
    this.#user = user;
  }

  /** Also tries again after a failure. */
  start(): void {
    if (this.phase.peek() === 'loading' || this.phase.peek() === 'ready') return;
    this.phase.value = 'loading';
    this.#running?.();
    this.#running = (): void => undefined;
    this.#launch().catch((failure: unknown) => { this.#fail((failure as Error).message); });
  }

  close(): void {
    this.#closed = true;
    this.#worker?.terminate();
  }

  /** It is of the picture as it is now, however long it must wait. */
  send(call: ReviewCall): void { void this.call(call); }

  call(call: ReviewCall): Promise<void> {
    if (this.phase.peek() === 'unstarted') this.start();
    if (superseded.has(call.type)) {
      for (const old of this.#waiting.filter((one) => one.call.type === call.type)) old.done();
      this.#waiting = this.#waiting.filter((one) => one.call.type !== call.type);
    }
    return new Promise((done) => {
      this.#waiting.push({ call: { ...this.#user.outlook(), ...call }, done });
      if (!this.#running) this.#next();
    });
  }

  async #launch(): Promise<void> {
    const [{ worker, module }, companions] = await Promise.all([startWorker('review'), this.#opening.companions()]);
    this.#worker = worker;
    if (this.#closed) worker.terminate();
    worker.onmessage = ({ data }: MessageEvent<ReviewEvent>): void => { batch(() => { this.#take(data); }); };
    const start: ReviewStart = {
      module, origin: this.#opening.origin, outlook: this.#user.outlook(), own: this.#user.own(), ...companions,
    };
    worker.postMessage(start);
  }

  #fail(text: string): void {
    this.#worker?.terminate();
    this.failure.value = text;
    this.phase.value = 'failed';
    this.busy.value = false;
  }

  #next(): void {
    this.#running?.();
    const next = this.#waiting.shift();
    this.#running = next?.done ?? null;
    this.busy.value = next !== undefined;
    if (next) this.#worker?.postMessage(next.call);
  }

  #take(event: ReviewEvent): void {
    if (event.type === 'progress') {
      this.loadedShare.value = event.share;
    } else if (event.type === 'opened') {
      this.phase.value = 'ready';
    } else if (event.type === 'state') {
      for (const [key, value] of Object.entries(event.changed)) this.state[key as keyof ReviewState].value = value;
    } else if (event.type === 'done') {
      this.#next();
    } else if (event.type === 'crash' || (event.type === 'failure' && this.phase.peek() !== 'ready')) {
      this.#fail(event.text);
    } else {
      this.#user.take(event);
    }
  }
}
