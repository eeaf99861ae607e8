import type { Variant } from './draft.js';

const WORD = /^[A-Za-z][a-z]+(?:[A-Z][a-z]{2,})*$/;
const MOST_WORDS = 12;

/**
 * What tells one server error from another: the status, and the first words of the body. Ids,
 * numbers and whatever may be an echo of a request are left out, as they change with the input.
 */
export function kindOfAnswer(
  { status, body }: { status: number; body: string },
  requests: Variant[],
): string {
  const sent = JSON.stringify(requests).toLowerCase();
  const words = body
    .replace(/\\[a-z]/g, ' ')
    .split(/[^\w-]+/)
    .filter((word) => word.length <= 20 && WORD.test(word) && !sent.includes(word.toLowerCase()));
  return [status, ...words.slice(0, MOST_WORDS)].join(' ');
}
