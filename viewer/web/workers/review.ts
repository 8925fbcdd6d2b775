// The worker that answers questions. The page sends it one call at a time, and waits for `done`.

import { zipSync } from 'fflate';
import type { ReviewCall, ReviewStart } from '../page/protocol.ts';
import { type Listener, reportCrashes, startProgram, storeAt } from './program.ts';
import { readerOf } from './reader.ts';
import { PatientSupply } from './supply.ts';

async function run({ module, origin, outlook, files, clashes, own }: ReviewStart): Promise<void> {
  let partPages: bigint[] = [];
  let entries: Record<string, Uint8Array> = {};
  const listen: Listener = (event, bytes) => {
    if (event.type === 'partPages') {
      partPages = (event.keys as string[]).map(BigInt);
    } else if (event.type === 'zipEntry') {
      entries[event.name as string] = bytes.slice();
    } else if (event.type === 'zip') {
      postMessage({ type: 'file', name: event.name, file: new Blob([zipSync(entries)]) });
      entries = {};
    } else {
      const copy = bytes.slice();
      postMessage(copy.length > 0 ? { ...event, bytes: copy } : event, [copy.buffer]);
    }
  };
  const supply = new PatientSupply(readerOf(origin));
  const program = await startProgram(module, supply, listen);

  // Properties stay in the part table, which every search reads again.
  if ('base' in origin) program({ type: 'listPartPages', ...storeAt(origin) });
  await supply.hold(partPages, (share) => { postMessage({ type: 'progress', share }); });
  for (const [path, text] of Object.entries(files)) {
    program({ type: 'keepFile', path, bytes: new TextEncoder().encode(text) });
  }
  program({ type: 'open', ...storeAt(origin), ...outlook, clashes, own });
  postMessage({ type: 'done' });
  onmessage = ({ data }: MessageEvent<ReviewCall>): void => {
    program(data);
    postMessage({ type: 'done' });
  };
}

reportCrashes();
onmessage = ({ data }: MessageEvent<ReviewStart>): void => { void run(data); };
