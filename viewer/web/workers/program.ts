import create from 'glue';
import type { Origin } from '../page/protocol.ts';
import type { Piece, Supply } from './supply.ts';

export interface Told { type: string; [key: string]: unknown }
/** `bytes` are in the program's memory, and good only until the listener returns. */
export type Listener = (event: Told, bytes: Uint8Array<ArrayBuffer>) => void;
export type Program = (call: { type: string; bytes?: Uint8Array } | Told) => void;

const encoder = new TextEncoder();
const decoder = new TextDecoder();

/** What viewer/web/wasm/imports.js calls. */
function hostOf(supply: Supply, listener: Listener): object {
  let piece: Piece;
  const host = {
    looked: new Uint8Array() as Uint8Array,
    look(key: bigint, offset: number, size: number): number {
      piece = { key, offset, size };
      const found = supply.look(piece);
      if (found === undefined) return 0;
      const sound = !(found instanceof Error) && found.length > 0;
      this.looked = sound ? found : encoder.encode(found instanceof Error ? found.message : 'a piece of it is empty');
      if (!sound) supply.refuse(piece);
      return sound ? this.looked.length : -this.looked.length;
    },
    refuse: (): void => { supply.refuse(piece); },
    tell: (json: Uint8Array, bytes: Uint8Array<ArrayBuffer>): void => {
      listener(JSON.parse(decoder.decode(json)) as Told, bytes);
    },
  };
  return host;
}

/** `own` has what only this program imports. */
export async function startProgram(module: WebAssembly.Module, supply: Supply, listener: Listener, own = {}): Promise<Program> {
  const glue = await new Promise<Awaited<ReturnType<typeof create>>>((resolve, reject) => {
    create({
      host: { ...hostOf(supply, listener), ...own },
      instantiateWasm: (imports, done) => { WebAssembly.instantiate(module, imports).then(done, reject); },
    }).then(resolve, reject);
  });
  return ({ bytes: given, ...call }) => {
    const bytes = given instanceof Uint8Array ? given : new Uint8Array();
    const json = encoder.encode(JSON.stringify(call, (_, value: unknown) =>
      typeof value === 'string' ? value.toWellFormed() : value));
    const pointer = glue._malloc(json.length + bytes.length) >>> 0;
    if (pointer === 0) throw new Error('the browser has no more memory to give');
    glue.HEAPU8.set(json, pointer);
    glue.HEAPU8.set(bytes, pointer + json.length);
    glue._answer(pointer, json.length, pointer + json.length, bytes.length);
    glue._free(pointer);
  };
}

/** The keys of a call that opens a store. */
export function storeAt(origin: Origin): object {
  return 'file' in origin ? { name: origin.name, sizeBytes: origin.file.size } : { name: origin.name, header: origin.header };
}

/** A program that has trapped cannot go on, and the page must say so. */
export function reportCrashes(): void {
  const report = (cause: unknown): void => {
    postMessage({ type: 'crash', text: cause instanceof Error ? cause.message : String(cause) });
  };
  addEventListener('error', (event) => { report(event.error ?? event.message); });
  addEventListener('unhandledrejection', (event) => { report(event.reason); });
}
