/** Names of drivers that draw on the processor, where the program's own rasteriser is several times quicker. */
const software = /swiftshader|llvmpipe|softpipe|software|basic render/i;

/** The canvas that WebGL draws on. viewer/web/picture/easel.cpp opens and closes it. */
export class Surface {
  #canvas: OffscreenCanvas | undefined;
  #gl: WebGL2RenderingContext | null = null;
  readonly #onLoss: () => void;

  constructor(onLoss: () => void) { this.#onLoss = onLoss; }

  /** Each is of a new canvas, since a browser need not restore a context that it has taken. */
  open(onCardOnly: boolean): WebGL2RenderingContext | null {
    if (typeof OffscreenCanvas === 'undefined') return null;
    const canvas = this.#canvas = new OffscreenCanvas(1, 1);
    const gl = canvas.getContext('webgl2', { antialias: false, depth: false, failIfMajorPerformanceCaveat: onCardOnly });
    if (!gl) return null;
    this.#gl = gl;
    canvas.addEventListener('webglcontextlost', () => { if (this.#gl === gl) this.#onLoss(); });
    const name = gl.getExtension('WEBGL_debug_renderer_info')?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER;
    if (onCardOnly && software.test(String(gl.getParameter(name)))) this.close();
    return this.#gl;
  }

  resize(width: number, height: number): void {
    const canvas = this.#canvas;
    if (canvas && (canvas.width !== width || canvas.height !== height)) [canvas.width, canvas.height] = [width, height];
  }

  /** Gives its memory back at once. */
  close(): void {
    if (!this.lost) this.#gl?.getExtension('WEBGL_lose_context')?.loseContext();
    this.#gl = null;
  }

  /** It is so before the browser announces it. */
  get lost(): boolean { return this.#gl?.isContextLost() ?? false; }

  /** Undefined if the picture has been lost. */
  take(): ImageBitmap | undefined {
    try {
      return this.lost ? undefined : this.#canvas?.transferToImageBitmap();
    } catch {
      return undefined;
    }
  }
}
