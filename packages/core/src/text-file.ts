import { readFileSync } from 'node:fs';

export function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  // Without a mark, a NUL beside the first character gives UTF-16 away.
  if (first !== 0 && second === 0) return 'utf-16le';
  if (first === 0 && second) return 'utf-16be';
  return 'utf-8';
}

/**
 * Decodes a file as people save it: UTF-8 or UTF-16, with or without a byte-order mark.
 * Other encodings are refused, because a guess would change the text silently.
 */
export function decodeAsWritten(bytes: Uint8Array, name: string): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lossy = new TextDecoder(encoding).decode(bytes);
    const line = lossy.slice(0, lossy.indexOf('\uFFFD')).split('\n').length;
    throw new Error(
      `${name}:${line}: not valid ${encoding.toUpperCase()}. Save the file as UTF-8.`,
    );
  }
}

/** As {@link decodeAsWritten}, and CRLF becomes LF. */
export function decodeText(bytes: Uint8Array, name: string): string {
  return decodeAsWritten(bytes, name).replaceAll('\r\n', '\n');
}

/** Reads a file through {@link decodeText}. `name` is what errors call it. */
export function readText(path: string, name: string = path): string {
  return decodeText(readFileSync(path), name);
}
