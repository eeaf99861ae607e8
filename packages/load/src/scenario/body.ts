import zlib from 'node:zlib';
import { LARGEST_BODY_MB, type Exchange } from '../drive/client.js';
import type { Outcome } from '../record/tally.js';

type Decoder = (bytes: Buffer, options: { maxOutputLength: number }) => Buffer;

const DECODERS = new Map<string, Decoder | undefined>([
  ['identity', (bytes) => bytes],
  ['gzip', zlib.gunzipSync],
  ['x-gzip', zlib.gunzipSync],
  // Some servers leave out the wrapper, whose first byte names method 8.
  [
    'deflate',
    (bytes, options) =>
      (bytes[0]! % 16 === 8 ? zlib.inflateSync : zlib.inflateRawSync)(bytes, options),
  ],
  ['br', zlib.brotliDecompressSync],
  ['zstd', (zlib as { zstdDecompressSync?: Decoder }).zstdDecompressSync],
]);

/** The bytes as they were before compression, or why there are none. */
function decompressed(bytes: Buffer, encodings = ''): Buffer | string {
  if (bytes.length === 0) return bytes;
  for (const name of encodings
    .toLowerCase()
    .match(/[^\s,]+/g)
    ?.reverse() ?? []) {
    const decode = DECODERS.get(name);
    if (decode === undefined) return 'a Content-Encoding that this Node cannot decode';
    try {
      bytes = decode(bytes, { maxOutputLength: LARGEST_BODY_MB * 2 ** 20 });
    } catch (error) {
      const isLarge = (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE';
      return isLarge ? `a body over ${LARGEST_BODY_MB} MB` : `a body that is not valid ${name}`;
    }
  }
  return bytes;
}

/** The body of a response. One that is not what its headers say makes the request a failure. */
export function readBody({ outcome, headers, chunks }: Exchange): [Outcome, unknown] {
  if (outcome.kind !== 'ok') return [outcome, ''];
  const failed = (reason: string): [Outcome, string] => [
    { ...outcome, kind: 'failed', reason },
    '',
  ];
  const bytes = decompressed(Buffer.concat(chunks), headers['content-encoding']);
  if (typeof bytes === 'string') return failed(bytes);
  const text = new TextDecoder().decode(bytes);
  const isJson = /^application\/([\w.-]+\+)?json\b/i.test(headers['content-type'] ?? '');
  if (!isJson || text === '') return [outcome, text];
  try {
    return [outcome, JSON.parse(text)];
  } catch {
    return failed('a body that is not valid JSON');
  }
}
