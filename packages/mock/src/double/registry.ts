import type { Member } from './member.js';
import { slot } from './slot.js';

/** From each mock, and each function that it hands out, to the member that a call goes to. */
const members = slot<Member | undefined>();

/** `member` is undefined for a mock that cannot be called. */
export function register(value: object, member: Member | undefined): void {
  members.set(value, member);
}

export function memberOf(value: unknown): Member | undefined {
  return members.get(value);
}

export function isDouble(value: unknown): boolean {
  return members.has(value);
}
