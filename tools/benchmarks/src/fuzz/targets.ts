import * as fc from 'fast-check';
import * as bugs from './bugs.js';

export interface Target {
  arbitrary: fc.Arbitrary<unknown>;
  holds(input: unknown): boolean | Promise<boolean>;
}

function target<Input>(
  arbitrary: fc.Arbitrary<Input>,
  holds: (input: Input) => boolean | Promise<boolean>,
): Target {
  return { arbitrary, holds };
}

const code = fc.string({ minLength: 3, maxLength: 3 });
const amount = fc.nat(1_000_000);

export const TARGETS: Record<string, Target> = {
  'a narrow range': target(fc.integer(), bugs.shipping),
  'a case of a switch': target(fc.string(), bugs.plays),
  'one integer': target(fc.integer(), bugs.isTenant),
  'one long string': target(fc.string(), bugs.isVisitor),
  'a file signature': target(fc.uint8Array(), bugs.unpacks),
  'a member of a set': target(fc.string(), bugs.isFreeSlug),
  'a pattern': target(fc.string(), bugs.isRelease),
  'three fields': target(
    fc.record({ currency: code, price: amount, deposit: amount }),
    bugs.settles,
  ),
  'a state machine': target(fc.array(fc.constantFrom(...bugs.EVENTS)), bugs.tracks),
  'a parser': target(fc.string(), bugs.schedules),
  'an instance': target(
    fc.tuple(fc.nat(), code).map((fields) => new bugs.Seat(...fields)),
    bugs.boards,
  ),
  'a bigint': target(fc.bigInt(), bugs.balances),
  'a chain': target(
    fc.nat(5_000_000).chain((length) => fc.tuple(fc.constant(length), fc.nat(length))),
    bugs.seeks,
  ),
  'draws of gen': target(fc.gen(), (gen) => bugs.licenses(gen(fc.string), gen(fc.nat))),
  'a double': target(fc.double({ noNaN: true }), bugs.heats),
  'a date': target(fc.date({ noInvalidDate: true }), bugs.renews),
  'an email address': target(fc.emailAddress(), bugs.delivers),
  'nested JSON': target(fc.jsonValue(), bugs.syncs),
  'a key of a table': target(fc.string(), bugs.enqueues),
  'a checksum': target(fc.string(), bugs.verifies),
};
