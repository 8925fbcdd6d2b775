import { packReview, parseAddress, printAddress, unpackReview } from '../page/address.ts';
import { distance } from '../page/geometry.ts';
import type { Camera, Vec3 } from '../page/protocol.ts';
import { expect, test } from './fixtures.ts';

/** From 0 to 1. */
function randomFrom(seed: number): () => number {
  let state = seed;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

const letters = Array.from('&=#+%,.- /?e019"<é弁😀');
const textFrom = (random: () => number): string =>
  Array.from({ length: random() * 12 }, () => letters[Math.floor(random() * letters.length)]).join('');

test('an address gives back its camera and its names, at any scale and distance from the origin', async () => {
  for (let seed = 0; seed < 300; seed++) {
    const random = randomFrom(seed);
    const [far, size] = [10 ** (random() * 7), 10 ** (random() * 6 - 3)];
    const eye = [0, 0, 0].map(() => (random() - 0.5) * far) as Vec3;
    const target = eye.map((value) => value + (random() + 0.1) * size) as Vec3;
    const camera: Camera = { eye, target, up: [0, 0, 1], fov: 20 + Math.floor(random() * 3) * 20, ortho: 0 };
    const [view, review] = [textFrom(random), textFrom(random)];
    const back = parseAddress(new URL(printAddress(camera, { view, review: await packReview(review) }), 'file:///').hash);
    expect(distance(back.camera?.eye ?? target, eye) / distance(eye, target), `seed ${seed}`).toBeLessThan(1e-4);
    expect([back.view, back.camera?.fov ?? 60, await unpackReview(back.review ?? '')], `seed ${seed}`).toEqual([view, camera.fov, review]);
  }
});

test('a mangled address is read, or refused in words', async () => {
  const sound = `#eye=1,2,3&target=4e+1,5,-6&up=0,1,0&fov=30&review=${await packReview('{"views": []}') ?? ''}`;
  const faults: string[] = [];
  for (let seed = 0; seed < 2000; seed++) {
    const random = randomFrom(seed * 7919);
    const at = Math.floor(random() * sound.length);
    const hash = sound.slice(0, at) + textFrom(random) + sound.slice(at + Math.floor(random() * 5));
    try {
      const { camera, review } = parseAddress(hash);
      if (camera && ![...camera.eye, ...camera.target].every(Number.isFinite)) faults.push(hash);
      if (review !== null && await unpackReview(review) !== '{"views": []}') faults.push(hash);
    } catch (failure) {
      if (!(failure as Error).message.includes('address')) faults.push(hash);
    }
  }
  expect(faults).toEqual([]);
});
