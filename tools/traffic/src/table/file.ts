import { createDecoder, FALLBACK_ENCODING, type Decoder } from '../text.js';
import type { Reading } from '../reading.js';
import { TRAFFIC_LIMITS } from '../limits.js';

/** Bytes that can be read more than once. A browser's `File` is one, and so is any `Blob`. */
export interface TrafficFile {
  readonly name?: string;
  readonly size: number;
  stream(): ReadableStream<Uint8Array>;
}

/** Small enough for the rows of one piece to die young. */
const PIECE_BYTES = 1 << 16;

async function* pieces(stream: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read())
      for (let at = 0; at < next.value.length; at += PIECE_BYTES)
        yield next.value.subarray(at, at + PIECE_BYTES);
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}

/** The first bytes, as Latin-1 text. */
export async function signatureOf(file: TrafficFile): Promise<string> {
  for await (const piece of pieces(file.stream()))
    return String.fromCharCode(...piece.subarray(0, 4));
  return '';
}

/** The file's bytes, unpacked if they are gzip. Reports progress, and stops when aborted. */
export async function* bytesOf(file: TrafficFile, reading: Reading): AsyncGenerator<Uint8Array> {
  const { onProgress, signal } = reading.options;
  const packed = (await signatureOf(file)).startsWith('\x1f\x8b');
  let done = 0;
  const meter = new TransformStream<Uint8Array, Uint8Array>({
    transform(piece, next) {
      done += piece.length;
      next.enqueue(piece);
    },
  });
  const raw = file.stream().pipeThrough(meter);
  const unpack = (): TransformStream => new DecompressionStream('gzip') as TransformStream;
  try {
    for await (const piece of pieces(packed ? raw.pipeThrough(unpack()) : raw)) {
      if (signal?.aborted) break;
      yield piece;
      onProgress?.(Math.min(1, done / file.size));
    }
  } catch (error) {
    if (!packed) throw error;
    throw reading.fault('the gzip data is damaged or cut short', 'Copy the file again');
  }
  if (signal?.aborted)
    throw reading.fault('reading was stopped', 'Start again', undefined, 'aborted');
}

function decoderFor(head: Uint8Array, reading: Reading): Decoder {
  try {
    return createDecoder(
      head,
      reading.options.encoding?.replace(/^cp-?932$/i, 'shift_jis').replace(/^cp-?949$/i, 'euc-kr'),
    );
  } catch {
    throw reading.badOption(
      'encoding',
      'Give a name such as utf-8, windows-1251, gbk or shift_jis',
    );
  }
}

/** The text in pieces that each end at a line end, which is always `\n`. */
export async function* linesOf(file: TrafficFile, reading: Reading): AsyncGenerator<string> {
  let decoder: Decoder | undefined;
  let rest = '';
  const unify = (text: string): string => text.replace(/\r\n?/g, '\n');
  for await (const piece of bytesOf(file, reading)) {
    decoder ??= decoderFor(piece, reading);
    const text = rest + decoder.decode(piece);
    // A last \r may be the first half of \r\n.
    const end = Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r', text.length - 2)) + 1;
    rest = text.slice(end);
    if (rest.length > TRAFFIC_LIMITS.rowCharacters)
      throw reading.tooLarge('a line has over 2 million characters', 'Give a table, a row a line');
    if (end > 0) yield unify(text.slice(0, end));
  }
  rest += decoder?.decode() ?? '';
  if (decoder?.encoding === FALLBACK_ENCODING && !reading.options.encoding) {
    const option = reading.spell('encoding', 'windows-1251');
    reading.warn(
      'legacy-encoding',
      `it is not UTF-8, and was read as Windows-1252. If names look wrong, give its code page, as in ${option}.`,
    );
  }
  if (rest) yield unify(rest).replace(/\n?$/, '\n');
}
