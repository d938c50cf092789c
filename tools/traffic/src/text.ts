// Model files are decoded here too, so this module imports nothing.

/** Turns a file's bytes into text, piece by piece. */
export interface Decoder {
  /** Without a piece, ends the text. */
  decode(piece?: Uint8Array): string;
  /** The encoding in use. It changes if a later piece proves not to be UTF-8. */
  readonly encoding: string;
}

export const FALLBACK_ENCODING = 'windows-1252';

/** Without a byte-order mark, UTF-16 shows by the zero beside its first ASCII character. */
function markedEncoding([first, second, third]: Uint8Array): string | undefined {
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  return first === 0xef && second === 0xbb && third === 0xbf ? 'utf-8' : undefined;
}

/** Uses the encoding that `head` marks, or else the declared one, or UTF-8, or Windows-1252. */
export function createDecoder(head: Uint8Array, declared?: string): Decoder {
  const known = markedEncoding(head) ?? declared;
  let decoder = new TextDecoder(known ?? 'utf-8', { fatal: known === undefined });
  return {
    decode(piece) {
      const options = { stream: piece !== undefined };
      try {
        return decoder.decode(piece, options);
      } catch {
        decoder = new TextDecoder(FALLBACK_ENCODING);
        return decoder.decode(piece, options);
      }
    },
    get encoding() {
      return decoder.encoding;
    },
  };
}

/** The text of a whole file in UTF-8, UTF-16 or Windows-1252, without its byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const decoder = createDecoder(bytes);
  return decoder.decode(bytes) + decoder.decode();
}
