// Pact's verifier follows redirects, so it could never check one, and would pass a provider that has
// started to send one. In the pact and in the reply alike, they get statuses that mean nothing to it.
const FOLLOWED = [301, 302, 303, 307, 308];
const SHIFT = 80;

export function disguised(status: number): number {
  return FOLLOWED.includes(status) ? status + SHIFT : status;
}

export function undisguised(status: number): number {
  return FOLLOWED.includes(status - SHIFT) ? status - SHIFT : status;
}
