// What needs Node: files on disk, read in pieces.
import { open, stat } from 'node:fs/promises';
import type { TrafficFile } from './table/file.js';

const PIECE_BYTES = 1 << 16;

/** A regular file, for `fit` or `resolveFiles`. `name` is what messages call it. */
export async function openFile(path: string, name: string = path): Promise<TrafficFile> {
  // Fails now, with the system's own error, if it is missing, a folder or not ours to read.
  const probe = await open(path);
  await probe.read(new Uint8Array(1), 0, 1, 0).finally(() => probe.close());
  const { size } = await stat(path);
  return { name, size, stream: () => streamOf(path, size) };
}

/** Stops at `size`, so that every pass over a growing log sees the same rows. */
function streamOf(path: string, size: number): ReadableStream<Uint8Array> {
  const opened = open(path);
  let done = 0;
  return new ReadableStream({
    async pull(controller) {
      const handle = await opened;
      const piece = new Uint8Array(Math.min(PIECE_BYTES, size - done));
      const { bytesRead } = await handle.read(piece, 0, piece.length, done);
      done += bytesRead;
      if (bytesRead > 0) return controller.enqueue(piece.subarray(0, bytesRead));
      await handle.close();
      controller.close();
    },
    cancel: async () => (await opened).close(),
  });
}
