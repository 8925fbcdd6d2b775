// What a publication says of itself, and how a visitor's issues live beside it.

import { cpSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test, Viewer } from './fixtures.ts';
import { gangway, plant, yard } from './models.ts';

async function raise(viewer: Viewer, title: string): Promise<void> {
  await viewer.panel('Issues');
  await viewer.button('New issue').click();
  await viewer.page.getByLabel('Title').fill(title);
  await viewer.button('Save').click();
  await expect(viewer.button('Mark up')).toBeVisible();
}

test('a stale source is named, with its date, and so are its parts', async ({ viewer, serve }, info) => {
  const [sources, store] = [info.outputPath('sources'), info.outputPath('yard.gway')];
  cpSync(join(dirname(yard.store), 'yard'), sources, { recursive: true, filter: (file) => !file.endsWith('.stl') });
  gangway(['pack', sources, '-o', store]);
  writeFileSync(join(sources, 'equipment.gltf'), '{"asset":');
  gangway(['pack', sources, '-o', store], 3);
  gangway(['publish', store, '--out', info.outputPath('site')]);
  await viewer.open(`${(await serve(info.outputPath('site'))).url}#select=Service%3DSteam`);
  await expect(viewer.page.getByRole('region', { name: 'Selection' })).toContainText('Its source is stale');
  await viewer.button(/1 stale source/).click();
  await expect(viewer.page.getByRole('dialog')).toContainText(/equipment\.gltf, stale since \d{4}-\d\d-\d\d/);
});

test('a publication of one view opens on it, and has no other parts to find', async ({ viewer, serve }, info) => {
  gangway(['publish', yard.store, '--view', 'Pump access', '--out', info.outputPath('site')]);
  await viewer.open((await serve(info.outputPath('site'))).url);
  await expect(viewer.page.getByRole('complementary')).toContainText('There is no room to lift it.');
  await expect(viewer.button('Some parts only')).toBeVisible();
  const panel = await viewer.panel('Parts');
  await panel.getByRole('searchbox').fill('Wall');
  await expect(panel.getByRole('status')).toContainText('Nothing');
});

test('two tabs keep each other’s issues, a link carries one, and one that is published is listed once', async (
  { viewer, serve, context, browser }, info,
) => {
  const [store, site] = [info.outputPath('yard.gway'), info.outputPath('site')];
  cpSync(yard.store, store);
  gangway(['publish', store, '--out', site]);
  const { url } = await serve(site);
  const other = new Viewer(await context.newPage());
  for (const tab of [viewer, other]) {
    await tab.open(url);
    await expect(tab.page.getByRole('tree')).toBeVisible();
  }
  await raise(other, 'From the other tab');
  await other.page.close();
  await raise(viewer, 'From this tab');

  await expect(viewer.page).toHaveURL(/review=/);
  const colleague = new Viewer(await browser.newPage());
  await colleague.open(viewer.page.url());
  await expect(colleague.page.getByRole('complementary').getByRole('heading')).toHaveText('From this tab');
  await colleague.page.close();

  const download = viewer.page.waitForEvent('download');
  await viewer.button('Download BCF').click();
  await (await download).saveAs(info.outputPath('issue.bcf'));
  gangway(['views', store, '--import-bcf', info.outputPath('issue.bcf')]);
  gangway(['publish', store, '--out', site]);
  await viewer.open(url);
  const panel = await viewer.panel('Issues');
  await expect(panel.getByRole('region', { name: 'Yours' }).getByRole('listitem')).toHaveText([/^From the other tab/]);
  await expect(panel.getByRole('region', { name: 'With the model' }).getByRole('listitem')).toHaveText([/^From this tab/]);
});

test('a link holds hundreds of scattered parts, and says so when they are of another store', async ({ viewer, serve }) => {
  const { page } = viewer;
  const { url } = await serve(plant.site);
  const count = gangway(['parts', plant.store, '--where', '"Elbow *"', '--json']).trim().split('\n').length;
  expect(count).toBeGreaterThan(200);
  await viewer.open(`${url}#select=${encodeURIComponent('"Elbow *"')}`);
  await viewer.button('Hide').click();
  await expect(page).toHaveURL(/rows=/);
  await expect(viewer.button(`Show all (${count.toLocaleString('en')} hidden)`)).toBeVisible();
  await viewer.button('Link').click();
  await expect(page.getByRole('textbox', { name: 'Link' })).toHaveValue(/rows=/);
  const { hash } = new URL(page.url());
  expect(hash.length).toBeLessThan(4000);
  await page.goto('about:blank');
  await viewer.open(url + hash);
  await expect(viewer.button(`Show all (${count.toLocaleString('en')} hidden)`)).toBeVisible();
  await viewer.open((await serve(yard.site)).url + hash);
  await expect(page.getByRole('alert')).toContainText('The model has changed');
});
