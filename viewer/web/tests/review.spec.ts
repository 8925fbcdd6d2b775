// One whole review, wherever the model comes from.

import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { TestInfo } from '@playwright/test';
import { unzipSync } from 'fflate';
import { PNG } from 'pngjs';
import type { Vec3 } from '../page/protocol.ts';
import { expect, hashOf, test, type Viewer } from './fixtures.ts';
import { gangway, hostileName, inYard, viewerFolder, yard, yardCamera } from './models.ts';

const tank: Vec3 = [0, 0, 1.3];
const pump: Vec3 = [2.7, 0, 0.3];

interface Way {
  /** Opens the model afresh, with that address. */
  open: (hash: string) => Promise<void>;
  hasClashes: boolean;
}

async function review(viewer: Viewer, way: Way, info: TestInfo): Promise<void> {
  const { page } = viewer;
  const at = (point: Vec3): Promise<[number, number]> => viewer.pixelOf(inYard(point), yardCamera);
  const shows = (point: Vec3, hue: string): Promise<void> => expect.poll(async () => viewer.hueAt(await at(point))).toBe(hue);
  const selection = page.getByRole('region', { name: 'Selection' });

  await test.step('it opens at the address’s camera, and says what is missing', async () => {
    await way.open(hashOf(yardCamera));
    await shows(tank, 'red');
    await viewer.button('1 left out').click();
    await expect(page.getByRole('dialog')).toContainText('cut.stl');
    await page.keyboard.press('Escape');
  });

  await test.step('a click selects, and the tree follows', async () => {
    await page.mouse.click(...await at(tank));
    await expect(selection.getByRole('heading')).toHaveText('Tank T-1');
    await expect(selection).toContainText('Steam');
    await expect(page.getByRole('treeitem', { selected: true })).toHaveText('Tank T-1');
    await shows(tank, 'blue');
  });

  await test.step('hide, undo, isolate and ghost', async () => {
    await viewer.button('Hide').click();
    await shows([0, 0, 1.7], 'green');
    await viewer.button('Undo').click();
    await shows([0, 0, 1.7], 'blue');
    await viewer.button('Isolate').click();
    await shows([-2, 4, 3], 'grey');
    const empty = await viewer.colourAt(await at([-2, 4, 3]));
    await viewer.button('Show all (5 hidden)').click();
    await shows([-2, 4, 3], 'green');
    await viewer.button('Ghost rest').click();
    await expect.poll(async () => (await viewer.colourAt(await at([-2, 4, 3])))[0]).toBeGreaterThan(empty[0] * 0.7);
    expect(await viewer.colourAt(await at([-2, 4, 3]))).not.toEqual(empty);
    await viewer.button('Show all (5 ghosted)').click();
    await viewer.button('Select nothing').click();
    await shows(tank, 'red');
  });

  await test.step('search finds properties, and names stay text', async () => {
    const search = page.getByRole('searchbox', { name: 'Search parts' });
    await search.fill('service=water');
    await expect(page.getByRole('listbox').getByRole('option')).toHaveText([/^Pump P-1/]);
    await search.fill('onerror');
    await expect(page.getByRole('listbox').getByRole('option')).toContainText([hostileName]);
    await viewer.button('Select all').click();
    await expect(selection.getByRole('heading')).toHaveText(hostileName);
    await expect(selection.getByRole('term').first()).toHaveText(hostileName);
    await expect(page.locator('img')).toHaveCount(0);
    await viewer.button('Select nothing').click();
    await search.fill('');
  });

  await test.step('colour by a property', async () => {
    const panel = await viewer.panel('Colour');
    await panel.getByLabel('Colour by').selectOption('Service');
    await expect(panel.getByRole('listitem')).toContainText(['Steam', 'Water']);
    await shows([-2, 4, 3], 'grey');
    await panel.getByLabel('Colour by').selectOption('Their own colours');
    await shows([-2, 4, 3], 'green');
  });

  await test.step('measuring snaps to corners, and a section has a cap', async () => {
    const measure = await viewer.panel('Measure');
    for (const corner of [[-1, 0, 2], [1, 0, 0]] as Vec3[]) {
      const [x, y] = await at(corner);
      await page.mouse.click(x + 3, y - 2);
    }
    await expect(measure.getByRole('listitem')).toContainText('2.8284 m');

    const section = await viewer.panel('Section');
    await section.getByRole('button', { name: 'Z', exact: true }).click();
    await section.getByRole('spinbutton').fill('1.5');
    await section.getByRole('spinbutton').press('Enter');
    await shows([-2, 4, 3], 'grey');
    await expect(section.getByRole('slider')).toHaveAttribute('aria-valuetext', '1.5000 m');
    // Without a cap, the tank's inside would be seen here, and a click would land on it.
    await viewer.panel('Measure');
    await viewer.button('Point').click();
    await page.mouse.click(...await at([-0.3, 1.2, 1.5]));
    await expect(measure.getByRole('listitem').first()).toContainText('Z 1.5000 m');
    await shows([0.5, 0.7, 1.5], 'red');
  });

  await test.step('the address holds the review', async () => {
    await viewer.panel('Parts');
    await page.getByRole('treeitem', { name: 'Pump P-1' }).getByTitle('Hide').click();
    await shows(pump, 'grey');
    await viewer.button('Link').click();
    await expect(page.getByRole('textbox', { name: 'Link' })).toHaveValue(/review=/);
    const link = await page.getByRole('textbox', { name: 'Link' }).inputValue();
    await way.open(new URL(link).hash);
    expect([await viewer.hueAt(await at(pump)), await viewer.hueAt(await at([-2, 4, 3])), await viewer.hueAt(await at([-0.7, 0, 0.3]))])
      .toEqual(['grey', 'grey', 'red']);
    await expect((await viewer.panel('Measure')).getByRole('listitem').last()).toContainText('2.8284 m');
  });

  await test.step('a published issue shows its words and its markup', async () => {
    const panel = await viewer.panel('Issues');
    await viewer.button(/^Pump access/).click();
    await expect(panel).toContainText('There is no room to lift it.');
    await expect(panel).toContainText(hostileName);
    const box = await viewer.picture.boundingBox() ?? { x: 0, y: 0, width: 0, height: 0 };
    await expect.poll(() => viewer.colourAt([box.x + box.width / 2, box.y + box.height * 0.2])).toEqual([0, 0, 255]);
    await expect(page).toHaveURL(/&view=Pump%20access$/);
    await viewer.button('All views and issues').click();
  });

  if (way.hasClashes) {
    await test.step('a clash is shown from the list', async () => {
      const panel = await viewer.panel('Clashes');
      await expect(panel.getByRole('listbox').getByRole('option')).toHaveText([/Beam against Tank T-1/]);
      await panel.getByRole('listbox').getByRole('option').click();
      await expect(viewer.button(/^Show all .*ghosted/)).toBeVisible();
      await expect(page).toHaveURL(/clash=[0-9a-f]{16}/);
      await viewer.button('Stop showing this clash').click();
      await expect(page).not.toHaveURL(/clash=/);
      await expect(viewer.button(/^Show all .*ghosted/)).toHaveCount(0);
    });
  }

  await test.step('a visitor raises an issue, keeps it, and downloads it as BCF', async () => {
    await way.open(hashOf(yardCamera));
    await viewer.panel('Issues');
    await viewer.button('New issue').click();
    await page.getByLabel('Title').fill('Tank <too> close');
    await page.getByLabel('Description').fill('Move it 0.5 m & check.');
    await page.getByLabel('Your name').fill('Inspector');
    await viewer.button('Save').click();
    await viewer.button('Mark up').click();
    await viewer.reaches('refined');
    await page.mouse.move(...await at([-3, 4, 3]));
    await page.mouse.down();
    await page.mouse.move(...await at([3, 4, 3]), { steps: 4 });
    await page.mouse.up();
    await shows([0, 4, 3], 'red');
    await viewer.button('Pin').click();
    await page.mouse.click(...await at(pump));
    await expect(page.getByRole('textbox', { name: 'Its words' })).toBeFocused();
    await page.keyboard.type('Here');
    await viewer.button('Done').click();
    await viewer.reaches('refined');

    await way.open('');
    await viewer.panel('Issues');
    await viewer.button(/^Tank <too> close/).click();
    const download = page.waitForEvent('download');
    await viewer.button('Download BCF').click();
    const bcf = info.outputPath('issue.bcf');
    await (await download).saveAs(bcf);

    const views = info.outputPath('received.json');
    gangway(['views', yard.store, '--views', views, '--import-bcf', bcf]);
    expect(JSON.parse(readFileSync(views, 'utf8'))).toMatchObject({
      views: [{
        name: 'Tank <too> close',
        note: 'Move it 0.5 m & check.',
        author: 'Inspector',
        camera: { eye: yardCamera.eye },
        markup: [{ kind: 'arrow' }, { kind: 'pin', text: 'Here', at: inYard(pump).map((value) => expect.closeTo(value, 1)) }],
      }],
    });
    const [snapshot] = Object.entries(unzipSync(readFileSync(bcf))).filter(([name]) => name.endsWith('.png'));
    const { data, width, height } = PNG.sync.read(Buffer.from(snapshot?.[1] ?? []));
    const [red = 0, green = 0] = data.subarray(4 * (Math.floor(height / 2) * width + Math.floor(width / 2)));
    expect(red).toBeGreaterThan(2 * green);
  });
}

function byAddress(viewer: Viewer, url: string): Way {
  const open = async (hash: string): Promise<void> => {
    await viewer.page.goto('about:blank');
    await viewer.open(url + hash);
  };
  return { open, hasClashes: true };
}

test('a whole review, from a static host that has no Range', async ({ viewer, serve }, info) => {
  await review(viewer, byAddress(viewer, (await serve(yard.site)).url), info);
});

test('a whole review, from gangway share with a token', async ({ viewer, share }, info) => {
  writeFileSync(info.outputPath('token'), 'a token that is long enough');
  await review(viewer, byAddress(viewer, await share(yard.store, '--token-file', info.outputPath('token'))), info);
});

test('a whole review, from a single file', async ({ viewer }, info) => {
  gangway(['publish', yard.store, '--single', '--out', info.outputPath('yard.html')]);
  await review(viewer, byAddress(viewer, pathToFileURL(info.outputPath('yard.html')).href), info);
});

test('a whole review, of a store on the visitor’s disk, with no server at all', async ({ viewer }, info) => {
  copyFileSync(join(viewerFolder, 'single.html'), info.outputPath('viewer.html'));
  const open = async (hash: string): Promise<void> => {
    await viewer.page.goto('about:blank');
    await viewer.page.goto(pathToFileURL(info.outputPath('viewer.html')).href + hash);
    await viewer.pick(yard.store, `${yard.store}.views.json`);
    await viewer.reaches('refined');
  };
  await review(viewer, { open, hasClashes: false }, info);
});
