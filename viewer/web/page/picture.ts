import { batch, computed, signal } from '@preact/signals';
import { drawingIn } from './address.ts';
import type { Frame, Origin, PictureCall, PictureEvent, PictureStart, Shown, Summary, Vec2 } from './protocol.ts';
import { startWorker } from './publication.ts';

/** Finer than this is not seen, and costs time, memory and downloads. */
const mostDensity = 2;
const mostPixels = 3.7e6;

/** What the pager may keep. A phone ends a tab that takes much more. */
function memoryBytes(): number {
  const gigabytes = (navigator as { deviceMemory?: number }).deviceMemory;
  const small = gigabytes === undefined ? matchMedia('(pointer: coarse)').matches : gigabytes <= 4;
  return (small ? 192 : 320) << 20;
}

const nextRefresh = (): Promise<number> => new Promise(requestAnimationFrame);

/** The canvas, and the worker that draws into it. */
export class Picture {
  readonly canvas = document.createElement('canvas');
  readonly draw = drawingIn(location.hash);
  /** In the page's own pixels. */
  readonly size = signal<Vec2>([innerWidth, innerHeight]);
  readonly summary = signal<Summary | null>(null);
  readonly frame = signal<Frame | null>(null);
  /** Why there is no picture, for now or for good. */
  readonly trouble = signal<{ text: string; passing: boolean } | null>(null);
  // These change far less often than the frame.
  readonly travel = computed(() => this.frame.value?.travel ?? 0);
  readonly orthographic = computed(() => (this.frame.value?.camera.ortho ?? 0) > 0);
  readonly readFailure = computed(() => this.frame.value?.readFailure ?? null);
  readonly damage = computed(() => this.frame.value?.damage ?? null);
  readonly #calls = signal(0);
  /** The canvas shows all that has been asked for. */
  readonly current = computed(() => this.frame.value?.calls === this.#calls.value);
  /** It does so as finely as it can. */
  readonly settled = computed(() => this.current.value && this.frame.value?.resting === true && !this.frame.value.loading);

  readonly #complain: (text: string) => void;
  readonly #screen = this.canvas.getContext('2d', { alpha: false });
  #worker: Worker | undefined;
  #early: PictureCall[] = [];
  #closed = false;
  #refreshed = Promise.resolve(0);

  constructor(complain: (text: string) => void) { this.#complain = complain; }

  async open(origin: Origin, polished: boolean): Promise<void> {
    try {
      const { worker, module } = await startWorker('picture');
      this.#worker = worker;
      if (this.#closed) worker.terminate();
      worker.onmessage = ({ data }: MessageEvent<PictureEvent>): void => { batch(() => { this.#take(data); }); };
      const start: PictureStart = {
        module, origin, size: this.#pixels(), polished, memoryBytes: memoryBytes(), draw: this.draw,
      };
      for (const message of [start, ...this.#early.splice(0)]) worker.postMessage(message);
    } catch (failure) {
      this.trouble.value = { text: (failure as Error).message, passing: false };
    }
  }

  close(): void {
    this.#closed = true;
    this.#worker?.terminate();
  }

  call(call: PictureCall): void {
    this.#calls.value = this.#calls.peek() + 1;
    if (this.#worker) this.#worker.postMessage(call, 'bytes' in call && call.bytes ? [call.bytes.buffer] : []);
    else this.#early.push(call);
  }

  resize(size: Vec2): void {
    this.size.value = size;
    this.call({ type: 'resize', size: this.#pixels() });
  }

  #pixels(): Vec2 {
    const [width, height] = this.size.peek();
    const density = Math.min(devicePixelRatio, mostDensity, Math.sqrt(mostPixels / (width * height || 1)));
    return [Math.round(width * density), Math.round(height * density)];
  }

  #take(event: PictureEvent): void {
    if (event.type === 'opened') {
      this.summary.value = event;
      this.trouble.value = null;
    } else if (event.type === 'frame') {
      const { picture, ...frame } = event;
      if (picture) this.#show(picture, frame);
      this.canvas.dataset.draw = frame.webGl ? 'webgl' : 'cpu';
      this.frame.value = frame;
    } else if (event.type === 'failure' && this.summary.value) {
      this.#complain(event.text);
    } else {
      const text = event.type === 'crash' ? `The viewer has stopped: ${event.text}.` : event.text;
      this.trouble.value = { text, passing: event.type === 'unreachable' };
    }
  }

  #show(picture: ImageBitmap | ArrayBuffer, { size: [width, height], resting }: Frame): void {
    const { canvas } = this;
    if (canvas.width !== width || canvas.height !== height) [canvas.width, canvas.height] = [width, height];
    // Chromium takes several times as long to make a bitmap of pixels and show that.
    const pixels = picture instanceof ArrayBuffer ? picture : undefined;
    if (picture instanceof ArrayBuffer) {
      this.#screen?.putImageData(new ImageData(new Uint8ClampedArray(picture), width), 0, 0);
    } else {
      this.#screen?.drawImage(picture, 0, 0);
      picture.close();
    }
    if (!this.frame.peek()) performance.mark('first-picture');
    // In motion each takes a refresh of its own, or a quick worker would draw two for every one that is seen.
    this.#refreshed = resting ? nextRefresh() : this.#refreshed.then(nextRefresh);
    void this.#refreshed.then(() => this.#worker?.postMessage({ type: 'shown', pixels } satisfies Shown, pixels ? [pixels] : []));
  }
}
