// What this browser keeps for its user. Each view has a key of its own, so two tabs lose none of each other's.

const authorKey = 'gangway author';

/** Browsers refuse storage in some private windows and frames, and when it is full. */
function tried<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

export const keptAuthor = (): string => tried((storage) => storage.getItem(authorKey)) ?? '';
export function keepAuthor(name: string): void { tried((storage) => { storage.setItem(authorKey, name); }); }

export class KeptViews {
  readonly #prefix: string;
  #known: Record<string, string> = {};

  /** `place` tells the model from the others of this site. */
  constructor(place: string) { this.#prefix = `gangway view ${JSON.stringify(place)} `; }

  /** By GUID. */
  read(): Record<string, string> {
    const kept = tried((storage) => Object.entries(storage) as [string, string][]) ?? [];
    return this.#known = Object.fromEntries(kept.filter(([key]) => key.startsWith(this.#prefix))
      .map(([key, text]) => [key.slice(this.#prefix.length), text]));
  }

  /** Replaces those that were read. False if the browser would not keep them. */
  write(views: Record<string, string>): boolean {
    const gone = Object.keys(this.#known).filter((guid) => !(guid in views));
    const changed = Object.entries(views).filter(([guid, text]) => this.#known[guid] !== text);
    return gone.length + changed.length === 0 || (tried((storage) => {
      for (const guid of gone) storage.removeItem(this.#prefix + guid);
      for (const [guid, text] of changed) storage.setItem(this.#prefix + guid, text);
      this.#known = views;
      return true;
    }) ?? false);
  }
}
