// The worker that draws.

import type { PictureCall, PictureStart, Shown } from '../page/protocol.ts';
import { type Listener, reportCrashes, startProgram, storeAt } from './program.ts';
import { readerOf } from './reader.ts';
import { EagerSupply } from './supply.ts';
import { Surface } from './surface.ts';

type Message = PictureCall | Shown;

/**
 * While more is on its way, what arrives within this time is taken in together. Fetching stalls during a frame, so a
 * slow one is followed by a pause as long.
 */
const leastGatheringMs = 20;
const mostGatheringMs = 250;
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

async function run({ module, origin, ...options }: PictureStart, early: Message[]): Promise<void> {
  let opened = false;
  let calls = 0;
  let unshown = 0;
  let held = false;
  let tickedAt = 0;
  let gatheringMs = leastGatheringMs;
  /** Fresh memory costs more than the copy does. */
  let spare: ArrayBuffer | undefined;

  const alarm = new Alarm(() => {
    held = unshown >= mostUnshown;
    if (held) return;
    tickedAt = performance.now();
    supply.gather(() => {
      if (!opened) program({ type: 'open', ...storeAt(origin), ...options });
      if (!opened) return;
      for (const call of early.splice(0)) take(call);
      if (surface.lost) program({ type: 'loseContext' });
      program({ type: 'tick' });
    });
  });
  const supply = new EagerSupply(readerOf(origin), () => { alarm.set(supply.idle ? 0 : gatheringMs); });
  const surface = new Surface(() => { alarm.set(0); });

  function copyOf(bytes: Uint8Array): ArrayBuffer {
    const copy = spare?.byteLength === bytes.length ? spare : new ArrayBuffer(bytes.length);
    spare = undefined;
    new Uint8Array(copy).set(bytes);
    return copy;
  }

  const listen: Listener = (event, bytes) => {
    if (event.type === 'due') {
      const tookMs = performance.now() - tickedAt;
      gatheringMs = Math.min(Math.max(tookMs, leastGatheringMs), mostGatheringMs);
      if (event.ms !== null) alarm.set(Math.max(event.ms as number, event.refining && !supply.idle ? Math.min(tookMs, gatheringMs) : 0));
      return;
    }
    if (event.type === 'refused') {
      console.warn(`WebGL is not used, as ${event.text as string}.`);
      return;
    }
    opened ||= event.type === 'opened';
    if (event.type === 'unreachable') alarm.set(retryMs);
    const more = event.type === 'frame' ? { calls, fetchedBytes: supply.fetchedBytes } : {};
    const picture = !event.changed ? undefined : event.webGl ? surface.take() : copyOf(bytes);
    if (event.changed && !picture) {
      // The page keeps the last picture until the rasteriser has drawn this one.
      queueMicrotask(() => { program({ type: 'loseContext' }); });
      alarm.set(0);
      return;
    }
    if (picture) unshown++;
    postMessage({ ...event, ...more, picture }, picture ? [picture] : []);
  };
  const program = await startProgram(module, supply, listen, {
    surface,
    summon: (key: bigint, offset: number, size: number, needed: boolean) =>
      supply.look({ key, offset, size }, needed) !== undefined,
  });

  function take(call: Message): void {
    if (call.type === 'shown') {
      spare = call.pixels;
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
  onmessage = ({ data }: MessageEvent<Message>): void => { take(data); };
  alarm.set(0);
}

reportCrashes();
onmessage = (start: MessageEvent<PictureStart>): void => {
  const early: Message[] = [];
  onmessage = ({ data }: MessageEvent<PictureCall>): void => { early.push(data); };
  void run(start.data, early);
};
