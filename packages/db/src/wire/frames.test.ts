import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseOptions } from '../proxy/startup.js';
import { frame, FrameReader, ProtocolError, type Frame } from './frames.js';
import { boundValues, noticeFields } from './messages.js';

test('frames come out whole, however the stream is cut', () => {
  const property = fc.property(
    fc.array(fc.uint8Array()),
    fc.infiniteStream(fc.integer({ min: 1, max: 30 })),
    (bodies, cuts) => {
      const sent = bodies.map((body) => frame('d', Buffer.from(body)));
      const reader = new FrameReader();
      const received: Frame[] = [];
      for (let rest = Buffer.concat(sent); rest.length > 0;) {
        const size = cuts.next().value;
        reader.push(rest.subarray(0, size));
        rest = rest.subarray(size);
        for (let each; (each = reader.take(1000));) received.push(each);
      }
      expect(received).toEqual(sent);
    },
  );
  fc.assert(property, { seed: 1 });
});

test('a frame over the limit is refused from its header alone', () => {
  const reader = new FrameReader();
  reader.push(frame('Q', 'x'.repeat(100)).subarray(0, 5));
  expect(() => reader.take(50)).toThrow('a message claims 105 bytes; the limit is 50');
});

test('any body is either read or refused as a protocol error', () => {
  const property = fc.property(
    fc.uint8Array({ max: 3 }),
    fc.constantFrom(boundValues, noticeFields),
    (body, read) => {
      try {
        return read(frame('B', Buffer.from(body))) !== undefined;
      } catch (error) {
        return error instanceof ProtocolError;
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('login options survive their escaping', () => {
  const property = fc.property(
    fc.array(fc.tuple(fc.stringMatching(/^[a-z_.]+$/), fc.string())),
    fc.constantFrom('-c ', '-c', '--'),
    (settings, flag) => {
      const options = settings.map(
        ([name, value]) => `${flag}${name}=${value.replace(/[\\ ]/g, '\\$&')}`,
      );
      expect(parseOptions(options.join('  '))).toEqual(settings);
    },
  );
  fc.assert(property, { seed: 1 });
});
