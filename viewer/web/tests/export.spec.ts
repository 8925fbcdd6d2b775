// `export` is tested here because Khronos's validator is a package of npm. It needs no browser.

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test } from '@playwright/test';
import { gangway, plant, yard } from './models.ts';

interface Report { issues: { messages: { code: string; severity: number }[] }; info: { totalTriangleCount: number } }
const { validateBytes } = createRequire(import.meta.url)('gltf-validator') as { validateBytes: (bytes: Uint8Array) => Promise<Report> };

/** Its errors are of severity 0, and its warnings of 1. */
const faultsIn = ({ issues }: Report): string[] => issues.messages.filter(({ severity }) => severity < 2).map(({ code }) => code);

for (const encoding of [[], ['--quantize'], ['--compress']]) {
  test(`the validator passes ${['export', ...encoding].join(' ')}`, async () => {
    const file = test.info().outputPath('export.glb');
    for (const chosen of [[yard.store], [yard.store, '--view', 'Pump access'], [plant.store], [plant.store, '--error', '5cm']]) {
      gangway(['export', ...chosen, ...encoding, '-o', file]);
      const report = await validateBytes(new Uint8Array(readFileSync(file)));
      expect(faultsIn(report), chosen.join(' ')).toEqual([]);
      expect(report.info.totalTriangleCount).toBeGreaterThan(0);
    }
  });
}
