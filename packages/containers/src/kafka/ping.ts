import { connect } from 'node:net';

const LIMIT_MS = 10_000;
const API_VERSIONS = 18;
const CORRELATION = 0x4b6974;

/** Reads `host:port,host:port`. */
export function parseBrokers(list: string): { host: string; port: number }[] {
  return list.split(',').map((entry) => {
    const [, bracketed, plain, port] =
      /^\s*(?:\[([\da-f:.]+)\]|([\w.-]+)):(\d{1,5})\s*$/i.exec(entry) ?? [];
    if (port === undefined || Number(port) > 65_535)
      throw new Error('it is not of the form host:port,host:port.');
    return { host: bracketed ?? plain ?? '', port: Number(port) };
  });
}

/** ApiVersions in version 0: every broker answers it, also before a SASL login. */
function request(): Buffer {
  const bytes = Buffer.alloc(14);
  bytes.writeInt32BE(bytes.length - 4);
  bytes.writeInt16BE(API_VERSIONS, 4);
  bytes.writeInt32BE(CORRELATION, 8);
  return bytes;
}

async function ask(broker: { host: string; port: number }): Promise<void> {
  const name = `${broker.host}:${broker.port}`;
  const socket = connect(broker).setTimeout(LIMIT_MS, () =>
    socket.destroy(new Error(`${name} does not answer.`)),
  );
  socket.write(request());
  let answer = Buffer.alloc(0);
  for await (const chunk of socket) {
    answer = Buffer.concat([answer, chunk as Buffer]);
    if (answer.length >= 10) break;
  }
  if (answer.length < 10 || answer.readInt32BE(4) !== CORRELATION || answer.readInt16BE(8) !== 0) {
    throw new Error(`${name} does not speak Kafka's protocol without TLS.`);
  }
}

/** Resolves when every broker of the list has answered a request. */
export async function pingKafka(list: string): Promise<void> {
  await Promise.all(parseBrokers(list).map(ask));
}
