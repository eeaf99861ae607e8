// Answers each request after the delay in its argument. It parses nothing, so that the generator is
// the bottleneck. It tells its parent its port, and then, when asked, how many requests it has had.
import { createServer, type AddressInfo } from 'node:net';

const delay = Number(process.argv[2]);
const RESPONSE = Buffer.from('HTTP/1.1 200 OK\r\ncontent-length: 2\r\n\r\nok');
let requests = 0;

const server = createServer({ noDelay: true }, (socket) => {
  socket.on('error', () => socket.destroy());
  socket.on('data', () => {
    requests++;
    if (delay === 0) socket.write(RESPONSE);
    else setTimeout(() => socket.write(RESPONSE), delay);
  });
}).listen(0, '127.0.0.1', () => process.send!((server.address() as AddressInfo).port));

process.on('message', () => process.send!(requests)).on('disconnect', () => process.exit());
