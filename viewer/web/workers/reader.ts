import type { Origin } from '../page/protocol.ts';
import type { Piece } from './supply.ts';

/** A connection that gives nothing for this long is taken to be broken. */
const patienceMs = 20_000;

/** Gets the pieces of one store. Its errors' messages follow the store's name, as a cause. */
export interface Reader {
  /** How many are worth asking for at once. */
  readonly width: number;
  /** With `afresh`, no cache may answer. */
  read(piece: Piece, afresh: boolean): Promise<Uint8Array>;
  readAndWait(piece: Piece): Uint8Array;
}

function refusal(status: number): Error {
  return new Error(status === 404 || status === 410
    ? 'the server no longer has a piece of it, so it may have been published again'
    : `the server answered with status ${status}`);
}

class SiteReader implements Reader {
  // HTTP/1.1 has six connections, and what waits for one there can no longer be put in a better order.
  width = 10;
  readonly #base: string;

  constructor(base: string) {
    this.#base = base;
    new PerformanceObserver((list, observer) => {
      const protocols = list.getEntries().map((entry) => (entry as PerformanceResourceTiming).nextHopProtocol);
      if (protocols.some((protocol) => /^h[23]/.test(protocol))) this.width = 40;
      observer.disconnect();
    }).observe({ type: 'resource' });
  }

  #addressOf({ key }: Piece): URL {
    const name = key.toString(16).padStart(16, '0');
    return new URL(`chunks/${name.slice(0, 2)}/${name}.bin`, this.#base);
  }

  async read(piece: Piece, afresh: boolean): Promise<Uint8Array> {
    const lost = (): never => { throw new Error('the server cannot be reached'); };
    // A chunk never changes, whatever the server says of its age. A slow line gets more time on the second try.
    const response = await fetch(this.#addressOf(piece), {
      cache: afresh ? 'reload' : 'force-cache',
      signal: AbortSignal.timeout(afresh ? 6 * patienceMs : patienceMs),
    }).catch(lost);
    if (!response.ok) throw refusal(response.status);
    return new Uint8Array(await response.arrayBuffer().catch(lost));
  }

  readAndWait(piece: Piece): Uint8Array {
    const request = new XMLHttpRequest();
    request.open('GET', this.#addressOf(piece), false);
    request.responseType = 'arraybuffer';
    request.timeout = patienceMs;
    try {
      request.send();
    } catch {
      throw new Error('the server cannot be reached');
    }
    if (request.status !== 200) throw refusal(request.status);
    return new Uint8Array(request.response as ArrayBuffer);
  }
}

function fileReader(file: Blob): Reader {
  const sliceOf = ({ offset, size }: Piece): Blob => file.slice(offset, offset + size);
  const lost = (): never => { throw new Error('it has changed or gone since it was opened'); };
  return {
    width: 16,
    read: async (piece) => new Uint8Array(await sliceOf(piece).arrayBuffer().catch(lost)),
    readAndWait(piece) {
      try {
        return new Uint8Array(new FileReaderSync().readAsArrayBuffer(sliceOf(piece)));
      } catch {
        return lost();
      }
    },
  };
}

export function readerOf(origin: Origin): Reader {
  return 'file' in origin ? fileReader(origin.file) : new SiteReader(origin.base);
}
