import type { Origin } from './protocol.ts';

/** What is opened: a store, and whatever goes with it. */
export interface Opening {
  origin: Origin;
  /** It holds only some of a model's parts. */
  selection: boolean;
  /** The saved view to show if the address asks for nothing. */
  start: string | undefined;
  staleDates: Record<string, string>;
  /** What lies beside the store, by its path, and the clash list. */
  companions(): Promise<{ files: Record<string, string>; clashes: string }>;
}

/** What `gangway publish` puts into the page. docs/publishing.md describes it. */
interface Publication {
  name: string;
  header?: string;
  store?: string;
  views?: string;
  clashes?: string;
  tables?: Record<string, string>;
  staleDates?: Record<string, string>;
  selection?: boolean;
  start?: string;
}

function jsonIn(id: string): unknown {
  return JSON.parse(document.getElementById(id)?.textContent ?? 'null');
}

async function fetched(address: string): Promise<Response> {
  const response = await fetch(address).catch(() => { throw new Error('The server cannot be reached.'); });
  if (!response.ok) throw new Error(`The server answered with status ${response.status} for ${address}.`);
  return response;
}

/** Null if the page is the viewer alone. */
export async function publishedOpening(): Promise<Opening | null> {
  const publication = jsonIn('publication') as Publication | null;
  if (!publication) return null;
  const { name, header = '', store, views, clashes, tables = {} } = publication;
  const textAt = async (address: string): Promise<string> => (await fetched(address)).text();
  return {
    origin: store === undefined
      ? { name, base: location.href, header: (header.match(/../g) ?? []).map((byte) => parseInt(byte, 16)) }
      : { name, file: await (await fetched(store)).blob() },
    selection: publication.selection ?? false,
    start: publication.start,
    staleDates: publication.staleDates ?? {},
    async companions() {
      const files: Record<string, string> = {};
      if (views !== undefined) files[`${name}.views.json`] = await textAt(views);
      for (const [table, address] of Object.entries(tables)) files[`${name}.tables/${table}.json`] = await textAt(address);
      return { files, clashes: clashes === undefined ? '' : await textAt(clashes) };
    },
  };
}

/** A store, with its views file if that is among them. Null if there are none. */
export function pickedOpening(picked: File[]): Opening | null {
  const views = picked.find(({ name }) => /\.views\.json$/i.test(name));
  const file = picked.find(({ name }) => /\.gway$/i.test(name)) ?? picked[0];
  if (!file) return null;
  return {
    origin: { name: file.name, file },
    selection: false,
    start: undefined,
    staleDates: {},
    companions: async () => ({ files: views ? { [`${file.name}.views.json`]: await views.text() } : {}, clashes: '' }),
  };
}

/** Of a piece of the viewer itself. */
export const addressOf = (piece: string): string => (jsonIn('program') as Record<string, string>)[piece] ?? '';

async function unpacked(piece: string): Promise<ArrayBuffer> {
  const { body } = await fetched(addressOf(piece));
  return new Response(body?.pipeThrough(new DecompressionStream('gzip'))).arrayBuffer()
    .catch(() => { throw new Error('The viewer arrived incomplete.'); });
}

export async function startWorker(name: 'picture' | 'review'): Promise<{ worker: Worker; module: WebAssembly.Module }> {
  const [worker, module] = await Promise.all([
    // A page that is opened from a file may start no other kind.
    unpacked(`${name}-script`).then((script) =>
      new Worker(URL.createObjectURL(new Blob([script], { type: 'text/javascript' })), { name })),
    unpacked(`${name}-code`).then((code) => WebAssembly.compile(code).catch(() => {
      throw new Error('This browser cannot run the viewer, which needs WebAssembly with SIMD. Use a newer one.');
    })),
  ]);
  return { worker, module };
}
