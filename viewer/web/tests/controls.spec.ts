// Moving and working by mouse, by keyboard alone and by touch.

import { AxeBuilder } from '@axe-core/playwright';
import { distance } from '../page/geometry.ts';
import type { CameraGoal, Vec2 } from '../page/protocol.ts';
import { expect, hashOf, test, type Viewer } from './fixtures.ts';
import { gangway, inYard, yard, yardCamera } from './models.ts';

/** The camera that the address has once `act` has changed it, and the picture has come to rest. */
async function cameraAfter(viewer: Viewer, act: () => Promise<void>): Promise<CameraGoal> {
  const before = viewer.camera();
  await act();
  await expect.poll(() => viewer.camera()).not.toEqual(before);
  await viewer.reaches('refined');
  return viewer.camera() ?? yardCamera;
}

async function expectAccessible(viewer: Viewer): Promise<void> {
  const { violations } = await new AxeBuilder({ page: viewer.page }).analyze();
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join()}`)).toEqual([]);
}

async function checkEveryPanel(viewer: Viewer): Promise<void> {
  for (const name of ['Parts', 'Colour', 'Section', 'Measure', 'Issues', 'Clashes']) {
    await expect((await viewer.panel(name)).locator('button, input, select').first()).toBeVisible();
    await viewer.reaches('refined');
    await expectAccessible(viewer);
    const cutOff = await viewer.page.getByRole('button').evaluateAll((all) => all.filter((one) => {
      const { left, right } = one.getBoundingClientRect();
      return left < 0 || right > innerWidth;
    }).map((one) => one.ariaLabel));
    expect(cutOff).toEqual([]);
  }
}

test('the mouse orbits about the point under it, and zooms to it', async ({ viewer, serve }) => {
  await viewer.open((await serve(yard.site)).url + hashOf(yardCamera));
  const { mouse } = viewer.page;
  const pivot = inYard([0.5, 0, 1.5]);
  const [x, y] = await viewer.pixelOf(pivot, yardCamera);
  const turned = await cameraAfter(viewer, async () => {
    await mouse.move(x, y);
    await mouse.down();
    await mouse.move(x + 80, y);
    await mouse.up();
  });
  expect(distance(turned.eye, yardCamera.eye)).toBeGreaterThan(1);
  expect(distance(turned.eye, pivot)).toBeCloseTo(distance(yardCamera.eye, pivot), 1);
  await mouse.move(x, y);
  const near = await cameraAfter(viewer, () => mouse.wheel(0, -200));
  expect(distance(near.eye, pivot) / distance(turned.eye, pivot)).toBeCloseTo(0.85 ** 2, 1);
});

test('a walker stands on the floor, and is stopped by a tank', async ({ viewer, serve }) => {
  await viewer.open((await serve(yard.site)).url + hashOf({ eye: inYard([0, -2, 2.2]), target: inYard([0, 0, 2.2]) }));
  await viewer.button('Walk').click();
  await expect(viewer.button('Walk')).toHaveAttribute('aria-pressed', 'true');
  const step = (): Promise<void> => viewer.page.keyboard.press('w', { delay: 700 });
  await expect.poll(async () => {
    await step();
    return viewer.camera()?.eye[1];
  }, { intervals: [1000] }).toBeGreaterThan(inYard([0, -0.6, 0])[1]);
  await step();
  await viewer.reaches('refined');
  await viewer.button('Link').click();
  await expect(viewer.page.getByRole('textbox', { name: 'Link' })).toHaveValue(/eye=/);
  expect(viewer.camera()?.eye[1]).toBeLessThan(inYard([0, 0, 0])[1]);
  expect(viewer.camera()?.eye[2]).toBeCloseTo(1.7, 2);
});

test('the keyboard alone works the tree and the picture, and all has a label', async ({ viewer, serve }) => {
  await viewer.open((await serve(yard.site)).url + hashOf(yardCamera));
  const { page, page: { keyboard } } = viewer;
  const heading = page.getByRole('region', { name: 'Selection' }).getByRole('heading');
  await expect(page.getByRole('treeitem')).toHaveCount(2);
  await page.getByRole('searchbox').focus();
  await keyboard.press('Tab');
  for (const [key, rows] of [['ArrowRight', 3], ['ArrowDown', 3], ['ArrowRight', 6], ['ArrowDown', 6]] as const) {
    await keyboard.press(key);
    await expect(page.getByRole('treeitem')).toHaveCount(rows);
  }
  await keyboard.press('Space');
  await expect(heading).toHaveText('Wall');
  await keyboard.press('Delete');
  await expect(page.getByRole('treeitem', { name: 'Wall, hidden' })).toBeVisible();
  await viewer.picture.focus();
  await keyboard.press('Enter');
  await expect(heading).toHaveText('Tank T-1');
  await keyboard.press('b');
  await checkEveryPanel(viewer);
});

test('a link to a part or a clash goes there, and one that is wrong says so', async ({ viewer, serve }) => {
  const { url } = await serve(yard.site);
  const { page } = viewer;
  const idIn = (line: string): string => (JSON.parse(line) as { id: string }).id;
  const heading = page.getByRole('region', { name: 'Selection' }).getByRole('heading');
  await viewer.open(`${url}#part=${idIn(gangway(['parts', yard.store, '--where', 'Service=Water', '--json']))}`);
  await expect(heading).toHaveText('Pump P-1');
  const box = await viewer.picture.boundingBox() ?? { x: 0, y: 0, width: 0, height: 0 };
  expect(await viewer.hueAt([box.x + box.width / 2, box.y + box.height / 2])).toBe('blue');
  await page.goto(`${url}#select=${encodeURIComponent('Service=Steam')}`);
  await expect(heading).toHaveText('Tank T-1');
  await page.goto(`${url}#clash=${idIn(gangway(['clash', yard.store, '--last', '--json']))}`);
  await expect(page.getByRole('region', { name: 'This clash' })).toContainText('1 of 1');
  const wrong = {
    'part=0123456789abcdef': /not in this model/,
    'select=Boiler': /No part of this model matches/,
    'clash=12': /hexadecimal/,
    'view=Gone': /no view named 'Gone'/,
    'review=eJxtV9u': /damaged or cut short/,
    'eye=1,2&target=0,0,0': /"eye" is not three numbers/,
    'eye=1,2,3&target=1,2,3': /eye is at its target/,
  };
  for (const [hash, message] of Object.entries(wrong)) {
    await page.goto(`${url}#${hash}`);
    await expect(page.getByRole('alert')).toContainText(message);
    await viewer.button('Dismiss').click();
    await viewer.reaches('refined');
  }
});

test.describe('on a phone', () => {
  test.use({ viewport: { width: 360, height: 700 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true });

  test('a tap selects, a finger orbits, two zoom, and every control is in reach', async ({ viewer, serve, context }) => {
    await viewer.open((await serve(yard.site)).url + hashOf(yardCamera));
    const { page } = viewer;
    const [x, y] = await viewer.pixelOf(yardCamera.target, yardCamera);
    await page.touchscreen.tap(x, y);
    await expect(page.getByRole('region', { name: 'Selection' })).toContainText('Tank T-1');

    const screen = await context.newCDPSession(page);
    const swipe = async (from: Vec2[], to: Vec2[]): Promise<void> => {
      for (const [type, points] of [['touchStart', from], ['touchMove', to], ['touchEnd', []]] as const) {
        await screen.send('Input.dispatchTouchEvent', { type, touchPoints: points.map((point, id) => ({ id, x: point[0], y: point[1] })) });
      }
    };
    const near = await cameraAfter(viewer, () => swipe([[x - 30, y], [x + 30, y]], [[x - 60, y], [x + 60, y]]));
    expect(distance(near.eye, yardCamera.target) / distance(yardCamera.eye, yardCamera.target)).toBeCloseTo(0.5, 1);
    const turned = await cameraAfter(viewer, () => swipe([[x, y]], [[x + 70, y]]));
    expect(Math.abs(turned.eye[0] - near.eye[0])).toBeGreaterThan(0.5);
    await checkEveryPanel(viewer);
  });
});
