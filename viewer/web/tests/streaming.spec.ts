// What is fetched, and what happens when that goes wrong.

import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { join } from 'node:path';
import type { TestInfo } from '@playwright/test';
import { PNG } from 'pngjs';
import type { CameraGoal } from '../page/protocol.ts';
import { expect, hashOf, shareThatDiffers, test } from './fixtures.ts';
import { gangway, plant, root, viewerFolder, yard } from './models.ts';

const overview: CameraGoal = { eye: [-130, -110, 90], target: [0, 0, 0] };
const inside: CameraGoal = { eye: [-48, 2, 4], target: [-50, 5, 2] };
const bare = (camera: CameraGoal): string => `${hashOf(camera)}&panels=0`;

test.use({ viewport: { width: 640, height: 480 } });

function rendered(store: string, camera: CameraGoal, info: TestInfo): PNG {
  writeFileSync(info.outputPath('cameras.json'), JSON.stringify({ fov: 60, frames: [camera] }));
  const out = info.outputPath('rendered');
  gangway(['render', store, '--path', info.outputPath('cameras.json'), '--size', '640x480', '--cull', 'cpu', '--out', out]);
  return PNG.sync.read(readFileSync(join(out, readdirSync(out).find((name) => name.endsWith('.png')) ?? '')));
}

test('the picture is that of render, and takes only a part of the site', async ({ viewer, serve }, info) => {
  const host = await serve(plant.site);
  await viewer.open(host.url + bare(inside));
  expect(shareThatDiffers(await viewer.screenshot(), rendered(plant.store, inside, info))).toBeLessThan(0.01);
  const chunks = readdirSync(join(plant.site, 'chunks'), { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.bin'));
  expect(host.asked.length).toBeLessThan(chunks.length / 2);
  expect(host.asked.filter((path) => path.includes('review'))).toEqual([]);
  expect(new Set(host.asked).size).toBe(host.asked.length);

  await viewer.page.evaluate((hash) => new Promise((resolve) => {
    addEventListener('hashchange', resolve);
    location.hash = hash;
  }), bare(overview));
  await viewer.reaches('refined');
  expect(shareThatDiffers(await viewer.screenshot(), rendered(plant.store, overview, info))).toBeLessThan(0.01);
});

const faults: Record<string, [(response: ServerResponse) => unknown, RegExp]> = {
  'drops connections': [(response) => response.destroy(), /cannot be reached/],
  'is overloaded': [(response) => response.writeHead(503).end(), /status 503/],
  'sends a login page that may be cached': [
    (response) => response.writeHead(200, { 'Cache-Control': 'max-age=3600' }).end('<p>Please log in'), /something else/],
};
for (const [fault, [answer, message]] of Object.entries(faults)) {
  test(`a host that ${fault} leaves a coarse, whole picture, which is refined when it is back`, async ({ viewer, serve }, info) => {
    const host = await serve(plant.site);
    let chunks = 0;
    host.meddle = (path, response): boolean => path.startsWith('chunks/') && ++chunks > 4 && Boolean(answer(response));
    await viewer.page.goto(host.url + bare(overview));
    await viewer.reaches('failed');
    await expect(viewer.page.getByRole('alert')).toContainText(message);
    const fine = rendered(plant.store, overview, info);
    const coarse = await viewer.screenshot();
    const lowerHalf = (png: PNG): PNG => Object.assign(new PNG(), { width: 640, height: 240, data: png.data.subarray(640 * 240 * 4) });
    expect(shareThatDiffers(lowerHalf(coarse), lowerHalf(fine))).toBeGreaterThan(0.01);
    expect(shareThatDiffers(lowerHalf(coarse), lowerHalf(fine), 60)).toBeLessThan(0.2);

    host.meddle = (): boolean => false;
    await viewer.reaches('refined');
    await expect(viewer.page.getByRole('alert')).toHaveCount(0);
    expect(shareThatDiffers(await viewer.screenshot(), fine)).toBeLessThan(0.01);
  });
}

test('a host that is away at the start is waited for, and the parts can be asked for again', async ({ viewer, serve }) => {
  const host = await serve(yard.site);
  host.meddle = (path, response): boolean => /^(chunks|review)\//.test(path) && Boolean(response.writeHead(502).end());
  await viewer.page.goto(host.url);
  await viewer.reaches('failed');
  host.meddle = (path, response): boolean => path.startsWith('review/') && Boolean(response.writeHead(502).end());
  await viewer.reaches('refined');
  const panel = await viewer.panel('Parts');
  await expect(panel.getByRole('alert')).toContainText('status 502');
  host.meddle = (): boolean => false;
  await viewer.button('Try again').click();
  await expect(panel.getByRole('treeitem').first()).toBeVisible();
});

test('a page that is open goes on working when its site is published again', async ({ viewer, serve }, info) => {
  const site = info.outputPath('site');
  gangway(['publish', plant.store, '--out', site]);
  const { url } = await serve(site);
  await viewer.open(url + bare(overview));
  cpSync(yard.store, info.outputPath('plant.gway'));
  gangway(['publish', info.outputPath('plant.gway'), '--out', site]);
  await viewer.page.evaluate((camera) => (window as unknown as { gangway: { show(to: object): Promise<void> } }).gangway.show(camera), inside);
  expect(shareThatDiffers(await viewer.screenshot(), rendered(plant.store, inside, info))).toBeLessThan(0.01);
  await viewer.page.goto('about:blank');
  await viewer.open(url);
  await expect(viewer.page.getByRole('contentinfo')).toContainText('1 left out');
});

test('a store of the first release opens, with its views', async ({ viewer, serve }) => {
  const store = join(root, 'tests/end_to_end/released/format-1/sample.gway');
  await viewer.page.goto((await serve(viewerFolder)).url);
  await viewer.pick(store, `${store}.views.json`);
  await viewer.reaches('refined');
  const panel = await viewer.panel('Issues');
  await viewer.button('plan').click();
  await expect(panel).toContainText('Zu nah am Behälter');
  await expect(viewer.button(/^Show all \(26 hidden/)).toBeVisible();
});

test('a file that is dropped on the page opens, and one that is no sound store is named', async ({ viewer, serve }, info) => {
  await viewer.page.goto((await serve(viewerFolder)).url);
  const sound = readFileSync(yard.store);
  await viewer.page.evaluate((bytes) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], 'dropped.gway'));
    dispatchEvent(new DragEvent('drop', { dataTransfer }));
  }, [...sound]);
  await viewer.reaches('refined');

  const flipped = Buffer.from(sound);
  flipped.writeUInt8(flipped.readUInt8(60) ^ 1, 60);
  const files: [string, Buffer, RegExp][] = [
    ['empty.gway', Buffer.alloc(0), /empty\.gway: it is not a gangway store/],
    ['model.ifc', Buffer.from('ISO-10303-21;'), /model\.ifc: it is not a gangway store; make one with/],
    ['cut.gway', sound.subarray(0, -10), /cut\.gway: it is cut short/],
    ['flipped.gway', flipped, /flipped\.gway: chunk \w+ at byte 48 is damaged/],
  ];
  for (const [name, bytes, message] of files) {
    writeFileSync(info.outputPath(name), bytes);
    await viewer.pick(info.outputPath(name));
    await expect(viewer.page.getByRole('alert')).toContainText(message);
    await viewer.reaches('failed');
  }
});
