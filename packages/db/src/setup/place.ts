import type { Server } from '@kit/containers';

const PLACES = {
  external: 'an external server',
  container: 'a container',
  local: 'a local process',
};

/** Tells the user which server a run got. */
export function placeOf({ backend, url }: Server): string {
  return `${PLACES[backend]} at ${new URL(url).host}`;
}
