import { createHash } from 'node:crypto';

const digest = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

/** The form as bytes. Its boundary follows from its parts, so that a pact does not change by itself. */
export async function encodeMultipart(form: FormData): Promise<{ type: string; bytes: Buffer }> {
  const encoded = new Response(form);
  const random = encoded.headers.get('content-type')!.split('boundary=')[1]!;
  const pieces = Buffer.from(await encoded.arrayBuffer())
    .toString('latin1')
    .trimEnd()
    .split(random);
  const boundary = `kit-${digest(Buffer.from(pieces.join(''), 'latin1')).slice(0, 24)}`;
  return {
    type: `multipart/form-data; boundary=${boundary}`,
    bytes: Buffer.from(`${pieces.join(boundary)}\r\n`, 'latin1'),
  };
}

export function describeBytes(bytes: Uint8Array): string {
  return `${bytes.length} bytes, SHA-256 ${digest(bytes).slice(0, 16)}`;
}

/** A line for each part, by name. Undefined if the bytes are no multipart form of that type. */
export async function describeParts(type: string, bytes: Buffer): Promise<string[] | undefined> {
  const form = await new Response(new Uint8Array(bytes), { headers: { 'content-type': type } })
    .formData()
    .catch(() => undefined);
  if (form === undefined) return undefined;
  const lines = [...new Set(form.keys())].sort().flatMap((name) =>
    form.getAll(name).map(async (part) => {
      if (typeof part === 'string') return JSON.stringify({ [name]: part });
      const content = describeBytes(new Uint8Array(await part.arrayBuffer()));
      return JSON.stringify({ [name]: { file: part.name, type: part.type, content } });
    }),
  );
  return Promise.all(lines);
}
