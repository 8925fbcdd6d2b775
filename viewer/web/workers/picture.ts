// The worker that draws.

import type { PictureCall, PictureStart, Vec2 } from '../page/protocol.ts';
import { type Listener, reportCrashes, startProgram, storeAt } from './program.ts';
import { readerOf } from './reader.ts';
import { EagerSupply } from './supply.ts';

/** While more is on its way, what arrives within this time is taken in together. */
const gatheringMs = 20;
const retryMs = 1000;
/** The page shows one picture while the next is drawn. Any more would only add delay. */
const mostUnshown = 2;

/** Calls `task` once, at the soonest time that it is asked for. */
class Alarm {
  #due = Infinity;
  #timer = 0;
  readonly #soon = new MessageChannel();
  readonly #ring: () => void;

  constructor(task: () => void) {
    this.#ring = this.#soon.port1.onmessage = (): void => {
      this.#due = Infinity;
      task();
    };
  }

  set(ms: number): void {
    const due = ms > 0 ? performance.now() + ms : 0;
    if (due >= this.#due) return;
    this.#due = due;
    clearTimeout(this.#timer);
    // Nested timers wait for at least 4 ms.
    if (ms > 0) this.#timer = setTimeout(this.#ring, Math.ceil(ms));
    else this.#soon.port2.postMessage(null);
  }
}

async function run({ module, origin, ...options }: PictureStart, early: (PictureCall | 'shown')[]): Promise<void> {
  let opened = false;
  let calls = 0;
  let unshown = 0;
  let held = false;
  let posted = Promise.resolve();

  const alarm = new Alarm(() => {
    held = unshown >= mostUnshown;
    if (held) return;
    supply.gather(() => {
      if (!opened) program({ type: 'open', ...storeAt(origin), ...options });
      if (!opened) return;
      for (const call of early.splice(0)) take(call);
      program({ type: 'tick' });
    });
  });
  const supply = new EagerSupply(readerOf(origin), () => { alarm.set(supply.idle ? 0 : gatheringMs); });

  const listen: Listener = (event, bytes) => {
    if (event.type === 'due') {
      if (event.ms !== null) alarm.set(event.ms as number);
      return;
    }
    opened ||= event.type === 'opened';
    if (event.type === 'unreachable') alarm.set(retryMs);
    const more = event.type === 'frame' ? { calls, fetchedBytes: supply.fetchedBytes } : {};
    const pixels = new Uint8ClampedArray(bytes.buffer, bytes.byteOffset, bytes.length);
    const made = pixels.length > 0 ? createImageBitmap(new ImageData(pixels, ...event.size as Vec2)) : undefined;
    if (made) unshown++;
    posted = posted.then(async () => {
      const picture = await made;
      postMessage({ ...event, ...more, picture }, picture ? [picture] : []);
    });
  };
  const program = await startProgram(module, supply, listen);

  function take(call: PictureCall | 'shown'): void {
    if (call === 'shown') {
      unshown--;
      if (held) alarm.set(0);
    } else if (opened) {
      calls++;
      program(call);
      alarm.set(0);
    } else {
      early.push(call);
    }
  }
  onmessage = ({ data }: MessageEvent<PictureCall | 'shown'>): void => { take(data); };
  alarm.set(0);
}

reportCrashes();
onmessage = (start: MessageEvent<PictureStart>): void => {
  const early: (PictureCall | 'shown')[] = [];
  onmessage = ({ data }: MessageEvent<PictureCall>): void => { early.push(data); };
  void run(start.data, early);
};
