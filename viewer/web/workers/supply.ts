import type { Reader } from './reader.ts';

/** A site's chunk by its key, or some bytes of a file. */
export interface Piece { key: bigint; offset: number; size: number }

export interface Supply {
  /** Undefined if it has been sent for. */
  look(piece: Piece): Uint8Array | Error | undefined;
  /** What it gave for that piece was of no use. */
  refuse(piece: Piece): void;
}

const nameOf = ({ key, offset, size }: Piece): string => (key === 0n ? `${offset}+${size}` : key.toString());

/** Never waits. It fetches what was looked for, in that order, and keeps the latest for when it is looked for again. */
export class EagerSupply implements Supply {
  static readonly #mostKeptBytes = 16 << 20;
  /** However large they are, these have yet to be taken. */
  static readonly #leastKept = 128;

  fetchedBytes = 0;
  readonly #reader: Reader;
  readonly #onArrival: () => void;
  readonly #kept = new Map<string, Uint8Array | Error>();
  #keptBytes = 0;
  readonly #wanted = new Map<string, Piece>();
  readonly #underWay = new Set<string>();
  /** Those of the last two that a picture is waiting for. */
  readonly #needed = new Set<string>();
  readonly #refused = new Set<string>();

  constructor(reader: Reader, onArrival: () => void) {
    this.#reader = reader;
    this.#onArrival = onArrival;
  }

  /** Nothing that is needed has yet to arrive. */
  get idle(): boolean { return this.#needed.size === 0; }

  /** Only the arrival of what is `needed` is announced. */
  look(piece: Piece, needed = true): Uint8Array | Error | undefined {
    const name = nameOf(piece);
    const found = this.#kept.get(name);
    if (found === undefined && !this.#underWay.has(name)) this.#wanted.set(name, piece);
    if (found === undefined && needed) this.#needed.add(name);
    return found;
  }

  refuse(piece: Piece): void {
    this.#drop(nameOf(piece));
    this.#refused.add(nameOf(piece));
  }

  /** What `ask` looks for replaces all that was wanted and is not yet on its way. */
  gather(ask: () => void): void {
    this.#wanted.clear();
    this.#needed.clear();
    ask();
    this.#send();
  }

  #drop(name: string): void {
    const kept = this.#kept.get(name);
    this.#keptBytes -= kept instanceof Uint8Array ? kept.length : 0;
    this.#kept.delete(name);
  }

  #send(): void {
    for (const [name, piece] of this.#wanted) {
      if (this.#underWay.size >= this.#reader.width) return;
      this.#wanted.delete(name);
      this.#underWay.add(name);
      this.#reader.read(piece, this.#refused.delete(name)).then(
        (bytes) => { this.#receive(name, bytes); },
        (failure: unknown) => { this.#receive(name, failure as Error); },
      );
    }
  }

  #receive(name: string, result: Uint8Array | Error): void {
    this.#underWay.delete(name);
    this.#kept.set(name, result);
    const sizeBytes = result instanceof Error ? 0 : result.length;
    this.#keptBytes += sizeBytes;
    this.fetchedBytes += sizeBytes;
    for (const oldest of this.#kept.keys()) {
      if (this.#keptBytes <= EagerSupply.#mostKeptBytes || this.#kept.size <= EagerSupply.#leastKept) break;
      this.#drop(oldest);
    }
    this.#send();
    if (this.#needed.delete(name)) this.#onArrival();
  }
}

/** Waits for whatever it does not hold. */
export class PatientSupply implements Supply {
  readonly #reader: Reader;
  readonly #held = new Map<string, Uint8Array>();

  constructor(reader: Reader) { this.#reader = reader; }

  /** Fetches chunks side by side, and keeps them for good. It rejects if one fails three times. */
  async hold(keys: bigint[], progress: (share: number) => void): Promise<void> {
    const left = keys.values();
    let done = 0;
    const work = async (): Promise<void> => {
      for (const key of left) {
        const piece = { key, offset: 0, size: 0 };
        const again = (): Promise<Uint8Array> => this.#reader.read(piece, true);
        this.#held.set(nameOf(piece), await this.#reader.read(piece, false).catch(again).catch(again));
        progress(++done / keys.length);
      }
    };
    // Half of the connections stay free for the picture.
    await Promise.all(Array.from({ length: 3 }, work));
  }

  look(piece: Piece): Uint8Array | Error {
    try {
      return this.#held.get(nameOf(piece)) ?? this.#reader.readAndWait(piece);
    } catch (failure) {
      return failure as Error;
    }
  }

  refuse(piece: Piece): void { this.#held.delete(nameOf(piece)); }
}
