// WebGL beside the rasteriser, and the choice between them.

import type { Page, Worker } from '@playwright/test';
import { distance } from '../page/geometry.ts';
import type { CameraGoal } from '../page/protocol.ts';
import { expect, hashOf, shareThatDiffers, test, type Viewer } from './fixtures.ts';
import { inYard, plant, yard, yardCamera } from './models.ts';

type Fault = 'none' | 'no WebGL' | 'shaders' | 'wrong picture' | 'slow' | 'small textures';
interface Scope { contexts: WebGL2RenderingContext[]; gangway: { show(camera: object): Promise<unknown> } }

const inside: CameraGoal = { eye: [-48, 2, 4], target: [-50, 5, 2] };
const atWindows: CameraGoal = { eye: [-4, -66, 3], target: [-8, -55, 2] };

test.use({ viewport: { width: 480, height: 360 } });

/** Runs in each worker, before its script. The software driver then passes for a card with that fault. */
function actAsCard(fault: Fault): void {
  const contexts: WebGL2RenderingContext[] = (globalThis as unknown as Scope).contexts = [];
  const open = Reflect.get(OffscreenCanvas.prototype, 'getContext') as (kind: string, options: object) => WebGL2RenderingContext;
  const now = performance.now.bind(performance);
  let lostMs = 0;
  performance.now = (): number => now() + lostMs;
  Reflect.set(OffscreenCanvas.prototype, 'getContext', function (this: OffscreenCanvas, kind: string, options: object) {
    if (fault === 'no WebGL') return null;
    const gl = open.call(this, kind, { ...options, failIfMajorPerformanceCaveat: false });
    const [parameter, source, clear] = [gl.getParameter.bind(gl), gl.shaderSource.bind(gl), gl.clear.bind(gl)];
    gl.getParameter = (name): unknown => (typeof parameter(name) === 'string' ? 'A card' : parameter(name));
    // The ring of meshlets then has the fewest rows.
    if (fault === 'small textures') gl.getParameter = (name): unknown => (name === gl.MAX_TEXTURE_SIZE ? 1 : parameter(name));
    if (fault === 'shaders') gl.shaderSource = (shader, text): void => { source(shader, `${text} }`); };
    if (fault === 'wrong picture') gl.drawArraysInstanced = gl.drawElementsInstanced = (): void => undefined;
    if (fault === 'slow') {
      gl.clear = (buffers): void => {
        lostMs += 60_000;
        clear(buffers);
      };
    }
    contexts.push(gl);
    return gl;
  });
}

async function useCard(page: Page, fault: Fault): Promise<void> {
  await page.addInitScript((first) => {
    const addressOf = URL.createObjectURL.bind(URL);
    URL.createObjectURL = (blob): string => addressOf(new Blob([first, blob as Blob], { type: 'text/javascript' }));
  }, `(${actAsCard.toString()})(${JSON.stringify(fault)});`);
}

/** What drew the picture that the page shows. */
const drawerOf = (viewer: Viewer): Promise<string | null> => viewer.page.locator('canvas[data-draw]').getAttribute('data-draw');

async function show(viewer: Viewer, camera: CameraGoal): Promise<void> {
  await viewer.page.evaluate((to) => (window as unknown as Scope).gangway.show(to), camera);
}

async function openAfresh(viewer: Viewer, url: string): Promise<void> {
  await viewer.page.goto('about:blank');
  await viewer.open(url);
}

const steam = `${hashOf(yardCamera)}&select=${encodeURIComponent('Service=Steam')}`;
const scenes: Record<string, { site: string; hash: string; key?: string }> = {
  'the inside of a plant': { site: plant.site, hash: hashOf(inside) },
  'strands from afar': { site: plant.site, hash: hashOf({ eye: [-130, -110, 90], target: [0, 0, 0] }) },
  'glass': { site: plant.site, hash: hashOf(atWindows) },
  'an orthographic view from within': { site: plant.site, hash: `${hashOf(inside)}&ortho=20` },
  'a selection far from the origin': { site: yard.site, hash: steam },
  'what a hidden part uncovers': { site: yard.site, hash: steam, key: 'h' },
  'ghosts': { site: yard.site, hash: steam, key: 'Shift+G' },
};
for (const [name, { site, hash, key }] of Object.entries(scenes)) {
  test(`WebGL draws ${name} as the rasteriser does`, async ({ viewer, serve }) => {
    const { url } = await serve(site);
    const pictureBy = async (drawer: string): ReturnType<Viewer['screenshot']> => {
      await openAfresh(viewer, `${url}${hash}&panels=0&draw=${drawer}`);
      if (key) {
        const before = await viewer.screenshot();
        await viewer.page.keyboard.press(key);
        await expect.poll(async () => shareThatDiffers(await viewer.screenshot(), before)).toBeGreaterThan(0.01);
        await viewer.reaches('refined');
      }
      expect(await drawerOf(viewer)).toBe(drawer);
      return viewer.screenshot();
    };
    // Drivers snap vertices more coarsely, which moves a few pixels of each edge.
    expect(shareThatDiffers(await pictureBy('webgl'), await pictureBy('cpu'))).toBeLessThan(0.03);
  });
}

test('WebGL fetches little that is hidden, and misses nothing after a jump', async ({ viewer, serve }) => {
  const visit = async (drawer: string): Promise<[number, Awaited<ReturnType<Viewer['screenshot']>>]> => {
    const host = await serve(plant.site);
    await viewer.open(`${host.url}${hashOf(atWindows)}&panels=0&draw=${drawer}`);
    const asked = host.asked.length;
    for (const camera of [inside, atWindows, inside]) await show(viewer, camera);
    return [asked, await viewer.screenshot()];
  };
  const [leastAsked, wanted] = await visit('cpu');
  const [asked, drawn] = await visit('webgl');
  expect(asked).toBeLessThan(1.5 * leastAsked);
  expect(shareThatDiffers(drawn, wanted)).toBeLessThan(0.03);
});

test('a picture that needs more than WebGL may keep is whole', async ({ viewer, serve }) => {
  const url = `${(await serve(plant.site)).url}${hashOf(inside)}&panels=0&draw=webgl`;
  await viewer.open(url);
  const roomy = await viewer.screenshot();
  await useCard(viewer.page, 'small textures');
  await openAfresh(viewer, url);
  expect(await drawerOf(viewer)).toBe('webgl');
  expect(shareThatDiffers(await viewer.screenshot(), roomy)).toBeLessThan(0.005);
});

test('the pivot is picked from a picture of WebGL, and the address keeps the choice', async ({ viewer, serve }) => {
  await viewer.open(`${(await serve(yard.site)).url}${hashOf(yardCamera)}&panels=0&draw=webgl`);
  const pivot = inYard([0.5, 0, 1.5]);
  const [x, y] = await viewer.pixelOf(pivot, yardCamera);
  const { mouse } = viewer.page;
  await mouse.move(x, y);
  await mouse.down();
  await mouse.move(x + 60, y);
  await mouse.up();
  await expect.poll(() => distance(viewer.camera()?.eye ?? yardCamera.eye, yardCamera.eye)).toBeGreaterThan(1);
  expect(distance(viewer.camera()?.eye ?? pivot, pivot)).toBeCloseTo(distance(yardCamera.eye, pivot), 1);
  expect(viewer.page.url()).toContain('draw=webgl');
  expect(await drawerOf(viewer)).toBe('webgl');
});

test('the rasteriser draws sections and the polished still', async ({ viewer, serve }) => {
  const { url } = await serve(yard.site);
  await viewer.open(`${url}#draw=webgl`);
  expect(await drawerOf(viewer)).toBe('cpu');
  await openAfresh(viewer, `${url}${steam}&panels=0&draw=webgl`);
  await viewer.page.keyboard.press('b');
  await expect.poll(() => drawerOf(viewer)).toBe('cpu');
  await viewer.page.keyboard.press('Shift+B');
  await expect.poll(() => drawerOf(viewer)).toBe('webgl');
});

test('a lost context leaves the picture whole, and comes back', async ({ viewer, serve }) => {
  await useCard(viewer.page, 'none');
  await viewer.open(`${(await serve(plant.site)).url}${hashOf(inside)}&panels=0`);
  const before = await viewer.screenshot();
  const [worker] = viewer.page.workers() as [Worker];
  for (let losses = 0; losses < 2; losses++) {
    expect(await drawerOf(viewer)).toBe('webgl');
    await worker.evaluate(() => { (globalThis as unknown as Scope).contexts.at(-1)?.getExtension('WEBGL_lose_context')?.loseContext(); });
    expect(shareThatDiffers(await viewer.screenshot(), before)).toBeLessThan(0.03);
    await expect.poll(() => drawerOf(viewer)).toBe('cpu');
    expect(shareThatDiffers(await viewer.screenshot(), before)).toBeLessThan(0.03);
    await expect.poll(async () => {
      for (const camera of [{ ...inside, fov: 59 }, inside]) await show(viewer, camera);
      return drawerOf(viewer);
    }).toBe('webgl');
    expect(shareThatDiffers(await viewer.screenshot(), before)).toBeLessThan(0.01);
  }
  await expect(viewer.page.getByRole('alert')).toHaveCount(0);
});

for (const fault of ['software', 'no WebGL', 'shaders', 'wrong picture'] as const) {
  test(`the rasteriser is chosen over a driver with the fault "${fault}"`, async ({ viewer, serve }) => {
    if (fault !== 'software') await useCard(viewer.page, fault);
    await viewer.open(`${(await serve(yard.site)).url}#panels=0`);
    await show(viewer, yardCamera);
    expect(await drawerOf(viewer)).toBe('cpu');
    expect(await viewer.hueAt(await viewer.pixelOf(inYard([0, 0, 1]), yardCamera))).toBe('red');
  });
}

test('a card that turns out slower gives way to the rasteriser', async ({ viewer, serve }) => {
  await useCard(viewer.page, 'slow');
  await viewer.open(`${(await serve(yard.site)).url}#panels=0`);
  await show(viewer, yardCamera);
  expect(await drawerOf(viewer)).toBe('webgl');
  await expect.poll(async () => {
    await viewer.page.keyboard.press('ArrowLeft', { delay: 1000 });
    await show(viewer, yardCamera);
    return drawerOf(viewer);
  }).toBe('cpu');
});
