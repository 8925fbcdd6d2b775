// What Emscripten writes beside each program. viewer/web/bundle.ts finds the right one.
declare module 'glue' {
  export interface Glue {
    HEAPU8: Uint8Array;
    _malloc(sizeBytes: number): number;
    _free(pointer: number): void;
    _answer(json: number, jsonBytes: number, bytes: number, sizeBytes: number): void;
  }
  export default function create(options: {
    host: object;
    instantiateWasm(imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void): void;
  }): Promise<Glue>;
}
