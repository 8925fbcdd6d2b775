// A static host on loopback, with no Range and no compression, which may stand behind a slow link.
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".mjs": "text/javascript", ".css": "text/css",
                ".wasm": "application/wasm" };
// Responses take turns on the link in pieces of this size.
const PIECE_BYTES = 8192;

// `link` is {bitsPerSecond, roundTripMs}. A new connection takes a round trip, and so does each request.
// `bytesBy(time)` counts all that had been sent by a time of Date.now(), headers included.
export async function host(folder, link) {
  const sent = [];
  const connected = new WeakSet();
  let linkFreeAt = 0;

  async function send(bytes) {
    if (link) {
      linkFreeAt = Math.max(linkFreeAt, performance.now()) + bytes * 8000 / link.bitsPerSecond;
      await sleep(linkFreeAt - performance.now());
    }
    sent.push([Date.now(), bytes]);
  }

  const server = createServer(async (request, response) => {
    const delay = link && sleep(link.roundTripMs * (connected.has(request.socket) ? 1 : 2));
    connected.add(request.socket);
    // Parsing takes out every "..".
    const path = new URL(request.url, "http://localhost").pathname;
    const body = await readFile(join(folder, path)).catch(() => null);
    await delay;
    const before = request.socket.bytesWritten;
    response.writeHead(body ? 200 : 404, { "Content-Type": TYPES[extname(path)] ?? "application/octet-stream",
                                           "Content-Length": body?.length ?? 0, "Cache-Control": "max-age=600" });
    response.flushHeaders();
    let headerBytes = request.socket.bytesWritten - before;
    const step = link ? PIECE_BYTES : Infinity;
    for (let at = 0; at < (body?.length ?? 0) && !response.destroyed; at += step, headerBytes = 0) {
      const piece = body.subarray(at, at + step);
      await send(piece.length + headerBytes);
      response.write(piece);
    }
    response.end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { address: `http://127.0.0.1:${server.address().port}/`,
           bytesBy: (time) => sent.reduce((sum, [at, bytes]) => sum + (at <= time ? bytes : 0), 0) };
}
