/** A whole protocol message: its type byte, its length, and its body. */
export type Frame = Buffer;

/** Bytes that are not the Postgres protocol. The connection that sent them is closed. */
export class ProtocolError extends Error {}

export function typeOf(frame: Frame): string {
  return String.fromCharCode(frame[0] ?? 0);
}

/** Cuts a byte stream into frames. A frame is copied only when it spans chunks, and then once. */
export class FrameReader {
  #chunks: Buffer[] = [];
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
    const length = this.#front(prefix + 4).readInt32BE(prefix);
    if (length < 4 || length > limit) {
      throw new ProtocolError(`a message claims ${length} bytes; the limit is ${limit}`);
    }
    return this.#size < prefix + length ? 0 : prefix + length;
  }

  /** The bytes that come next, as far as they arrived in one piece. They stay where they are. */
  peek(): Buffer | undefined {
    return this.#chunks[0];
  }

  take(limit: number, typed = true): Frame | undefined {
    const size = this.complete(limit, typed);
    return size === 0 ? undefined : this.takeBytes(size);
  }

  takeBytes(size: number): Buffer {
    const front = this.#front(size);
    this.#size -= size;
    if (front.length === size) return this.#chunks.shift()!;
    this.#chunks[0] = front.subarray(size);
    return front.subarray(0, size);
  }

  /** The first chunk, joined with its followers until it holds `size` bytes. */
  #front(size: number): Buffer {
    let count = 0;
    for (let total = 0; total < size; count++) total += this.#chunks[count]!.length;
    if (count > 1) this.#chunks.unshift(Buffer.concat(this.#chunks.splice(0, count)));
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
    if (length < 0 || this.#at + length > this.#frame.length) {
      throw new ProtocolError('a message ends before its fields do');
    }
    return this.#frame.subarray(this.#at, (this.#at += length));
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
    return this.bytes(4).readInt32BE();
  }

  uint16(): number {
    return this.bytes(2).readUInt16BE();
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
}

export function int32(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeInt32BE(value);
  return bytes;
}

/** Builds a frame. A string gets its closing NUL; bytes go in as they are. */
export function frame(type: string, ...parts: (string | Buffer)[]): Frame {
  const body = parts.map((part) => (typeof part === 'string' ? Buffer.from(`${part}\0`) : part));
  const length = body.reduce((sum, part) => sum + part.length, 4);
  return Buffer.concat([Buffer.from(type), int32(length), ...body]);
}
