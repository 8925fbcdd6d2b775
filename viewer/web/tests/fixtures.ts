import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { test as base, expect, type Locator, type Page } from '@playwright/test';
import { PNG } from 'pngjs';
import { parseAddress } from '../page/address.ts';
import { Lens } from '../page/geometry.ts';
import type { CameraGoal, Vec2, Vec3 } from '../page/protocol.ts';
import { program, viewerFolder } from './models.ts';

export { expect };

export interface Host {
  url: string;
  /** The path of each request so far. */
  asked: string[];
  /** If it returns true, it has answered in the file's place. */
  meddle: (path: string, response: ServerResponse) => boolean;
}

export const hashOf = ({ eye, target }: CameraGoal): string => `#eye=${eye.join()}&target=${target.join()}`;

/** The page, as its user sees it. */
export class Viewer {
  readonly page: Page;
  readonly picture: Locator;

  constructor(page: Page) {
    this.page = page;
    this.picture = page.getByRole('application');
  }

  button(name: string | RegExp): Locator { return this.page.getByRole('button', { name, exact: true }); }

  async reaches(state: 'loading' | 'refined' | 'failed'): Promise<void> {
    await expect(this.page.locator('body')).toHaveAttribute('data-state', state);
  }

  async open(url: string): Promise<void> {
    await this.page.goto(url);
    await this.reaches('refined');
  }

  async pick(...files: string[]): Promise<void> {
    const chooser = this.page.waitForEvent('filechooser');
    await this.button('Open a file').click();
    await (await chooser).setFiles(files);
  }

  /** Opens a panel, unless it is open. */
  async panel(name: string): Promise<Locator> {
    const tab = this.page.getByRole('navigation').getByRole('button', { name });
    if (await tab.getAttribute('aria-pressed') === 'false') await tab.click();
    return this.page.getByRole('complementary', { name });
  }

  /** As the address has it. */
  camera(): CameraGoal | null { return parseAddress(new URL(this.page.url()).hash).camera; }

  /** Where a point of the model is in the window. */
  async pixelOf(point: Vec3, camera: CameraGoal): Promise<Vec2> {
    const box = await this.picture.boundingBox();
    const { eye, target, up = [0, 0, 1], fov = 60, ortho = 0 } = camera;
    const pixel = box && new Lens({ eye, target, up, fov, ortho }, [box.width, box.height]).pixelOf(point);
    if (!pixel) throw new Error('the point is out of sight');
    return [box.x + pixel[0], box.y + pixel[1]];
  }

  async screenshot(): Promise<PNG> { return PNG.sync.read(await this.page.screenshot({ scale: 'css' })); }

  async colourAt([x, y]: Vec2): Promise<Vec3> {
    const { data, width } = await this.screenshot();
    const start = 4 * (Math.floor(y) * width + Math.floor(x));
    return [...data.subarray(start, start + 3)] as Vec3;
  }

  /** The channel that stands out there, or `grey`. */
  async hueAt(pixel: Vec2): Promise<string> {
    const colour = await this.colourAt(pixel);
    const [most = 0, next = 0] = colour.toSorted((a, b) => b - a);
    return (most - next > 30 ? ['red', 'green', 'blue'][colour.indexOf(most)] : undefined) ?? 'grey';
  }
}

/** The share of pixels in which a channel differs by more than a little. */
export function shareThatDiffers(a: PNG, b: PNG, levels = 8): number {
  expect([a.width, a.height]).toEqual([b.width, b.height]);
  let count = 0;
  for (let i = 0; i < a.data.length; i += 4) {
    if ([i, i + 1, i + 2].some((at) => Math.abs(a.data.readUInt8(at) - b.data.readUInt8(at)) > levels)) count++;
  }
  return count / (a.width * a.height);
}

interface Fixtures {
  /** The test fails if its page throws, breaks its own policy, or asks another machine for anything. */
  viewer: Viewer;
  /** Serves a folder as the plainest host would: no Range, no compression, and no type but HTML's. */
  serve: (folder: string) => Promise<Host>;
  /** Runs `gangway share`, and gives its link. */
  share: (store: string, ...more: string[]) => Promise<string>;
}

export const test = base.extend<Fixtures>({
  async viewer({ page, context }, use) {
    const faults: string[] = [];
    context.on('weberror', (error) => faults.push(error.error().message));
    context.on('console', (message) => { if (message.text().includes('Content Security Policy')) faults.push(message.text()); });
    context.on('request', (request) => {
      if (!/^(blob:|data:|file:|http:\/\/127\.0\.0\.1:)/.test(request.url())) faults.push(request.url());
    });
    await use(new Viewer(page));
    expect(faults).toEqual([]);
  },

  async serve({}, use) {
    const stops: (() => void)[] = [];
    await use(async (folder) => {
      const host: Host = { url: '', asked: [], meddle: () => false };
      const server = createServer((request, response) => {
        const path = new URL(request.url ?? '', host.url).pathname.replace(/^\/models\/one\//, '') || 'index.html';
        host.asked.push(path);
        if (host.meddle(path, response)) return;
        readFile(join(folder, path)).then(
          (bytes) => response.writeHead(200, { 'Content-Type': path.endsWith('.html') ? 'text/html' : 'application/octet-stream' }).end(bytes),
          () => response.writeHead(404).end(),
        );
      }).listen(0, '127.0.0.1');
      stops.push(() => { server.close().closeAllConnections(); });
      await once(server, 'listening');
      host.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/models/one/`;
      return host;
    });
    for (const stop of stops) stop();
  },

  async share({}, use) {
    const stop = new AbortController();
    await use(async (store, ...more) => {
      const child = spawn(program, ['share', store, '--listen', '127.0.0.1:0', ...more], {
        env: { ...process.env, GANGWAY_WEB: viewerFolder }, stdio: ['ignore', 'pipe', 'ignore'],
      });
      stop.signal.addEventListener('abort', () => child.kill());
      for await (const line of createInterface(child.stdout)) return /http:\S+/.exec(line)?.[0] ?? line;
      throw new Error('gangway share printed no link');
    });
    stop.abort();
  },
});
