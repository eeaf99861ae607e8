/** A whole protocol message: its type byte, its length, and its body. */
export type Frame = Buffer;

/** Bytes that are not the Postgres protocol. The connection that sent them is closed. */
export class ProtocolError extends Error {}

export function typeOf(frame: Frame): string {
  return String.fromCharCode(frame[0] ?? 0);
}

/** Cuts a byte stream into frames. A frame is copied only when it spans chunks, and then once. */
export class FrameReader {
  readonly #chunks: Buffer[] = [];
  /** How much of the first chunk has been taken. */
  #taken = 0;
  #size = 0;

  /** The bytes that have arrived and are not yet taken. */
  get size(): number {
    return this.#size;
  }

  push(chunk: Buffer): void {
    this.#chunks.push(chunk);
    this.#size += chunk.length;
  }

  /** The size of the next frame if all of it is here, else 0. A start-up packet has no type byte. */
  complete(limit: number, typed = true): number {
    const prefix = typed ? 1 : 0;
    if (this.#size < prefix + 4) return 0;
    const length = this.#front(prefix + 4).readInt32BE(this.#taken + prefix);
    if (length < 4 || length > limit) {
      throw new ProtocolError(`a message claims ${length} bytes; the limit is ${limit}`);
    }
    return this.#size < prefix + length ? 0 : prefix + length;
  }

  /** The bytes that come next, as far as they arrived in one piece. They stay where they are. */
  peek(): Buffer | undefined {
    return this.#chunks[0]?.subarray(this.#taken);
  }

  take(limit: number, typed = true): Frame | undefined {
    const size = this.complete(limit, typed);
    return size === 0 ? undefined : this.takeBytes(size);
  }

  takeBytes(size: number): Buffer {
    const front = this.#front(size);
    const start = this.#taken;
    this.#size -= size;
    this.#taken += size;
    if (this.#taken === front.length) {
      this.#chunks.shift();
      this.#taken = 0;
    }
    return size === front.length ? front : front.subarray(start, start + size);
  }

  /** The first chunk, joined with its followers until it holds `size` bytes that are not yet taken. */
  #front(size: number): Buffer {
    let count = 0;
    for (let total = -this.#taken; total < size; count++) total += this.#chunks[count]!.length;
    if (count > 1) {
      this.#chunks[0] = this.peek()!;
      this.#taken = 0;
      this.#chunks.unshift(Buffer.concat(this.#chunks.splice(0, count)));
    }
    return this.#chunks[0]!;
  }
}

/** Reads the fields of a frame in order, and refuses to read past its end. */
export class Fields {
  readonly #frame: Frame;
  #at: number;

  constructor(frame: Frame, start = 5) {
    this.#frame = frame;
    this.#at = start;
  }

  bytes(length: number): Buffer {
    return this.#frame.subarray(this.#pass(length), this.#at);
  }

  /** The bytes up to the next NUL, which is skipped. */
  terminated(): Buffer {
    const bytes = this.bytes(this.#frame.indexOf(0, this.#at) - this.#at);
    this.#at++;
    return bytes;
  }

  string(): string {
    return this.terminated().toString();
  }

  int32(): number {
    return this.#frame.readInt32BE(this.#pass(4));
  }

  uint16(): number {
    return this.#frame.readUInt16BE(this.#pass(2));
  }

  /** A counted list of values, as in Bind and DataRow. */
  values(): (Buffer | null)[] {
    return Array.from({ length: this.uint16() }, () => {
      const length = this.int32();
      return length === -1 ? null : this.bytes(length);
    });
  }

  rest(): Buffer {
    return this.#frame.subarray(this.#at);
  }

  /** Moves past `length` bytes, and gives where they start. */
  #pass(length: number): number {
    if (length < 0 || this.#at + length > this.#frame.length) {
      throw new ProtocolError('a message ends before its fields do');
    }
    return (this.#at += length) - length;
  }
}

export function int32(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeInt32BE(value);
  return bytes;
}

/** Builds a frame. A string gets its closing NUL; bytes go in as they are. */
export function frame(type: string, ...parts: (string | Buffer)[]): Frame {
  let length = 4;
  for (const part of parts)
    length += typeof part === 'string' ? Buffer.byteLength(part) + 1 : part.length;
  const bytes = Buffer.allocUnsafe(1 + length);
  bytes[0] = type.charCodeAt(0);
  let at = bytes.writeInt32BE(length, 1);
  for (const part of parts) {
    if (typeof part === 'string') at = bytes.writeUInt8(0, at + bytes.write(part, at));
    else at += part.copy(bytes, at);
  }
  return bytes;
}
