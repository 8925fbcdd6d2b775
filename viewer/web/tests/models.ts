// The models that the tests open. Playwright runs this file's default export once, to make them.

import { spawnSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Vec3 } from '../page/protocol.ts';

export const root = join(import.meta.dirname, '../../..');
export const program = process.env.GANGWAY ?? join(root, 'build/bin/gangway');
export const viewerFolder = process.env.GANGWAY_WEB ?? join(root, 'build/share/gangway/web');
const folder = join(root, 'build/web-models');

/** Six boxes, on a map's coordinates, with a clash, an issue and a source that could not be read. */
export const yard = { store: join(folder, 'yard.gway'), site: join(folder, 'yard-site') };
/** The sample plant, which has many levels and chunks. */
export const plant = { store: join(folder, 'demo/plant.gway'), site: join(folder, 'plant-site') };

export const hostileName = '<img src=x onerror="document.title=\'ran\'"> 弁 & "co"';
export const inYard = ([x, y, z]: Vec3): Vec3 => [x + 512_000, y + 6_712_000, z];
export const yardCamera = { eye: inYard([0, -8, 3]), target: inYard([0, 0, 1]) };

/** Returns its standard output. Throws unless it ends with that status. */
export function gangway(words: string[], status = 0): string {
  const run = spawnSync(program, words, { encoding: 'utf8', env: { ...process.env, GANGWAY_WEB: viewerFolder } });
  if (run.status !== status) throw new Error(`gangway ${words.join(' ')}: status ${run.status}\n${run.stderr}`, { cause: run.error });
  return run.stdout;
}

interface Box { name: string; min: Vec3; max: Vec3; colour: Vec3; extras?: Record<string, string> }

function writeBoxes(file: string, group: string, boxes: Box[]): void {
  const corners = new Float32Array([0, 1, 2, 3, 4, 5, 6, 7].flatMap((bits) => [bits & 1, bits >> 1 & 1, bits >> 2]));
  const faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]] as const;
  const indices = new Uint16Array(faces.flatMap(([a, b, c, d]) => [a, b, c, a, c, d]));
  const buffer = Buffer.concat([Buffer.from(corners.buffer), Buffer.from(indices.buffer)]);
  // In glTF, Y is up.
  const nodes = boxes.map(({ name, min, max, extras }, mesh) => {
    const [x, y, z] = inYard([min[0], max[1], min[2]]);
    return { name, mesh, extras, translation: [x, z, -y], scale: [max[0] - min[0], max[2] - min[2], max[1] - min[1]] };
  });
  writeFileSync(file, JSON.stringify({
    asset: { version: '2.0' },
    scenes: [{ nodes: [nodes.length] }],
    nodes: [...nodes, { name: group, children: nodes.map((_, i) => i) }],
    meshes: boxes.map((_, material) => ({ primitives: [{ attributes: { POSITION: 0 }, indices: 1, material }] })),
    materials: boxes.map(({ colour }) => ({ pbrMetallicRoughness: { baseColorFactor: [...colour, 1] } })),
    accessors: [
      { bufferView: 0, componentType: 5126, count: 8, type: 'VEC3', min: [0, 0, 0], max: [1, 1, 1] },
      { bufferView: 1, componentType: 5123, count: 36, type: 'SCALAR' },
    ],
    bufferViews: [{ buffer: 0, byteLength: 96 }, { buffer: 0, byteOffset: 96, byteLength: 72 }],
    buffers: [{ byteLength: buffer.length, uri: `data:application/octet-stream;base64,${buffer.toString('base64')}` }],
  }));
}

function makeYard(): void {
  const sources = join(folder, 'yard');
  mkdirSync(sources);
  writeBoxes(join(sources, 'equipment.gltf'), 'Area 1', [
    { name: 'Tank T-1', min: [-1, 0, 0], max: [1, 2, 2], colour: [1, 0, 0], extras: { Service: 'Steam' } },
    { name: 'Pump P-1', min: [2.5, 0, 0], max: [3.5, 1, 1], colour: [0, 1, 0], extras: { Service: 'Water' } },
    { name: hostileName, min: [-3, 0, 0], max: [-2, 1, 1], colour: [1, 1, 0], extras: { [hostileName]: hostileName } },
  ]);
  writeBoxes(join(sources, 'civil.gltf'), 'Structure', [
    { name: 'Wall', min: [-5, 4, 0], max: [5, 4.2, 4], colour: [0, 1, 0] },
    { name: 'Floor', min: [-12, -12, -0.2], max: [12, 12, 0], colour: [0.5, 0.5, 0.5] },
    { name: 'Beam', min: [0.8, 1, 1], max: [2, 1.2, 1.2], colour: [0.2, 0.2, 0.2] },
  ]);
  writeFileSync(join(sources, 'cut.stl'), 'solid cut\nfacet normal 0 0');
  gangway(['pack', sources, '-o', yard.store], 3);
  writeFileSync(`${yard.store}.views.json`, JSON.stringify({
    format: 'gangway views',
    version: 2,
    views: [{
      name: 'Pump access',
      note: 'There is no room to lift it.',
      camera: { eye: inYard([3, -3, 1]), target: inYard([3, 0, 0.5]) },
      hidden: [{ source: 'civil.gltf' }],
      issue: { assignee: 'Piping', comments: [{ text: hostileName, author: 'Structures' }] },
      markup: [{ kind: 'line', points: [[-0.2, 0.3], [0.2, 0.3]], colour: '#0000ff' }],
    }],
  }));
  gangway(['clash', yard.store, '--track']);
  gangway(['publish', yard.store, '--out', yard.site]);
}

export default function makeModels(): void {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  makeYard();
  gangway(['demo', join(folder, 'demo')]);
  gangway(['publish', plant.store, '--out', plant.site]);
}
