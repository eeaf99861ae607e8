import { closeSync, createReadStream, openSync, readSync } from 'node:fs';
import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { encodingOf, messageOf, shellWord } from '@kit/core';

const CHUNK = 2 ** 18;
const UTF8_MARK = /^\xEF\xBB\xBF/;

export function readStart(path: string, size: number): Buffer {
  const file = openSync(path, 'r');
  try {
    const bytes = Buffer.allocUnsafe(size);
    return bytes.subarray(0, readSync(file, bytes, 0, size, 0));
  } finally {
    closeSync(file);
  }
}

/** Refuses pg_dump's other formats by name. A tar archive starts with the name of its first member. */
export function refuseArchive(start: Buffer, name: string): void {
  const magic = start.toString('latin1', 0, 8);
  const format = magic.startsWith('PGDMP') ? 'custom' : magic === 'toc.dat\0' ? 'tar' : undefined;
  if (format !== undefined) throw archiveError(name, format);
}

export function archiveError(name: string, format: string): Error {
  return new Error(
    `${name} is a dump in pg_dump's ${format} format, and Kit loads plain SQL. Convert it with:\n` +
      `  pg_restore --file=dump.sql ${shellWord(name)}`,
  );
}

function open(path: string): Readable {
  const file = createReadStream(path, { highWaterMark: CHUNK });
  if (readStart(path, 2).toString('hex') !== '1f8b') return file;
  return pipeline(file, createGunzip({ chunkSize: CHUNK }), () => undefined);
}

/**
 * A file's bytes, one to a character, so that they reach Postgres as they were written, in whatever
 * encoding a dump declares. Only gzip, UTF-16 and a byte-order mark are undone.
 */
export async function* chunksOf(path: string, name: string): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let isFirst = true;
  try {
    for await (const chunk of open(path) as AsyncIterable<Buffer>) {
      if (isFirst) refuseArchive(chunk, name);
      if (isFirst && encodingOf(chunk) !== 'utf-8')
        decoder = new TextDecoder(encodingOf(chunk), { fatal: true });
      const text = decoder
        ? asBytes(decoder.decode(chunk, { stream: true }))
        : chunk.toString('latin1');
      yield isFirst ? text.replace(UTF8_MARK, '') : text;
      isFirst = false;
    }
    decoder?.decode();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === undefined) throw error;
    throw new Error(`${name} cannot be read: ${messageOf(error)}.`, { cause: error });
  }
}

export function asBytes(text: string): string {
  return Buffer.from(text).toString('latin1');
}

export function asText(bytes: string): string {
  return Buffer.from(bytes, 'latin1').toString();
}
