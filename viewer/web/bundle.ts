// Joins the page, its workers and the programs in build/web into build/share/gangway/web.

import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { type BuildOptions, buildSync } from 'esbuild';

const here = import.meta.dirname;
const build = join(here, '../../build');
const out = join(build, 'share/gangway/web');

function bundled(entry: string, options: BuildOptions = {}): string {
  const { outputFiles } = buildSync({
    entryPoints: [join(here, entry)],
    bundle: true,
    minify: true,
    format: 'iife',
    target: ['chrome111', 'firefox121', 'safari16.4'],
    ...options,
    write: false,
  });
  return outputFiles.map((file) => file.text).join('');
}

const digestOf = (contents: string | Buffer): Buffer => createHash('sha256').update(contents).digest();

// Not every host compresses, so the page unpacks these itself. Their names do not say so, or some hosts would first.
const pieces = ['picture', 'review'].flatMap((name): [string, Buffer][] => [
  [`${name}-script`, gzipSync(bundled(`workers/${name}.ts`, {
    alias: { glue: join(build, `web/${name}.mjs`) },
    define: { 'import.meta.url': '""' },
  }), { level: 9 })],
  [`${name}-code`, gzipSync(readFileSync(join(build, `web/${name}.wasm`)), { level: 9 })],
]);
pieces.push(['notices', readFileSync(join(build, 'web/notices.txt'))]);
const script = bundled('page/main.tsx');
const style = bundled('page/style.css');

/** Nothing but its own script runs, and nothing is fetched from elsewhere. */
const policy = [
  "default-src 'none'",
  `script-src 'sha256-${digestOf(script).toString('base64')}' 'wasm-unsafe-eval'`,
  `style-src 'sha256-${digestOf(style).toString('base64')}'`,
  'worker-src blob:',
  "connect-src 'self' data:",
  'img-src data:',
  "base-uri 'none'",
  "form-action 'none'",
].join('; ');

function pageWith(addressOf: (name: string, contents: Buffer) => string): string {
  const fillings: Record<string, string> = {
    policy,
    icon: `data:image/svg+xml;base64,${readFileSync(join(here, '../../packaging/desktop/gangway.svg'), 'base64')}`,
    style,
    program: JSON.stringify(Object.fromEntries(pieces.map(([name, contents]) => [name, addressOf(name, contents)]))),
    script,
  };
  return readFileSync(join(here, 'page/index.html'), 'utf8').replace(/@(\w+)@/g, (_, key: string) => fillings[key] ?? '');
}

const draft = `${out}.draft`;
rmSync(draft, { recursive: true, force: true });
mkdirSync(join(draft, 'program'), { recursive: true });
writeFileSync(join(draft, 'index.html'), pageWith((name, contents) => {
  const address = `program/${name}-${digestOf(contents).toString('hex', 0, 8)}.${name === 'notices' ? 'txt' : 'bin'}`;
  writeFileSync(join(draft, address), contents);
  return address;
}));
writeFileSync(join(draft, 'single.html'),
  pageWith((_, contents) => `data:application/octet-stream;base64,${contents.toString('base64')}`));
rmSync(out, { recursive: true, force: true });
renameSync(draft, out);
