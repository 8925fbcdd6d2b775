// The part of the address after `#`, which holds the camera and the review. docs/web.md lists its keys.

import { distance } from './geometry.ts';
import { type Camera, type CameraGoal, drawings, type Vec3 } from './protocol.ts';

/** Browsers take far more, but mail and chat programs may not. */
const mostReviewLetters = 60_000;
const mostReviewBytes = 32 << 20;

export interface Address {
  camera: CameraGoal | null;
  panels: boolean;
  view: string | null;
  clash: string | null;
  part: string | null;
  select: string | null;
  /** These two are packed. */
  review: string | null;
  rows: string | null;
}

function keysOf(hash: string): URLSearchParams {
  // A plus is a plus, as in 1e+5.
  return new URLSearchParams(hash.replace(/^#/, '').replaceAll('+', '%2B'));
}

export const showsPanels = (hash: string): boolean => keysOf(hash).get('panels') !== '0';
/** Its place among `drawings`. It is read as a model is opened. */
export const drawingIn = (hash: string): number => Math.max(drawings.findIndex((name) => name === keysOf(hash).get('draw')), 0);

/** Throws if its camera makes no sense. */
export function parseAddress(hash: string): Address {
  const keys = keysOf(hash);
  const numbers = (key: string, count: number): number[] | undefined => {
    const all = keys.get(key)?.split(',').map((text) => (text.trim() === '' ? NaN : Number(text)));
    if (all && (all.length !== count || !all.every(Number.isFinite))) {
      throw new Error(`In the address, "${key}" is not ${count === 1 ? 'a number' : 'three numbers, as in 1.5,0,12'}.`);
    }
    return all;
  };
  const [eye, target, up] = ['eye', 'target', 'up'].map((key) => numbers(key, 3) as Vec3 | undefined);
  if (!eye !== !target) throw new Error('The address must have both "eye" and "target", or neither.');
  return {
    camera: eye && target ? { eye, target, up, fov: numbers('fov', 1)?.[0], ortho: numbers('ortho', 1)?.[0] } : null,
    panels: showsPanels(hash),
    view: keys.get('view'),
    clash: keys.get('clash'),
    part: keys.get('part'),
    select: keys.get('select'),
    review: keys.get('review'),
    rows: keys.get('rows'),
  };
}

export function printAddress(camera: Camera | null, rest: Record<string, string | null>): string {
  const keys: string[] = [];
  if (camera) {
    // A hundredth of a pixel at the target, and a tenth of a millimetre at least.
    const decimals = Math.min(Math.max(5 - Math.floor(Math.log10(distance(camera.eye, camera.target))), 4), 12);
    const print = (...all: number[]): string => all.map((one) => Number(one.toFixed(decimals))).join(',');
    keys.push(`eye=${print(...camera.eye)}`, `target=${print(...camera.target)}`);
    if (print(...camera.up) !== '0,0,1') keys.push(`up=${print(...camera.up)}`);
    if (print(camera.fov) !== '60') keys.push(`fov=${print(camera.fov)}`);
    if (camera.ortho > 0) keys.push(`ortho=${Number(camera.ortho.toPrecision(7))}`);
  }
  for (const [key, value] of Object.entries(rest)) {
    if (value !== null) keys.push(`${key}=${encodeURIComponent(value)}`);
  }
  return `#${keys.join('&')}`;
}

/** Null if it is too long for an address. */
export async function packReview(text: string): Promise<string | null> {
  const packed = await new Response(new Blob([text]).stream().pipeThrough(new CompressionStream('deflate'))).arrayBuffer();
  if (packed.byteLength * 4 / 3 > mostReviewLetters) return null;
  return btoa(String.fromCharCode(...new Uint8Array(packed))).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

export async function unpackReview(packed: string): Promise<string> {
  let sizeBytes = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(bytes, out) {
      sizeBytes += bytes.length;
      if (sizeBytes > mostReviewBytes) throw new RangeError();
      out.enqueue(bytes);
    },
  });
  try {
    const bytes = Uint8Array.from(atob(packed.replaceAll('-', '+').replaceAll('_', '/')), (letter) => letter.charCodeAt(0));
    return await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate')).pipeThrough(limit)).text();
  } catch {
    throw new Error('The review in the address is damaged or cut short. Ask for the link again.');
  }
}
