type Fits = (expected: unknown, actual: unknown) => boolean;

interface Pair {
  item: unknown;
  partner?: unknown;
  /** During a search, the pair whose item wants this one's partner. */
  wantedBy?: Pair;
}

/** Gives `pair` a partner. If no free one fits, pairs hand theirs on until one finds a free one. */
function findPartner(pair: Pair, free: unknown[], pairs: readonly Pair[], fits: Fits): boolean {
  const seekers = [pair];
  let others = pairs;
  for (const seeker of seekers) {
    const index = free.findLastIndex((candidate) => fits(seeker.item, candidate));
    if (index !== -1) {
      let [partner] = free.splice(index, 1);
      for (let at = seeker; at !== pair; at = at.wantedBy!)
        [at.partner, partner] = [partner, at.partner];
      pair.partner = partner;
      return true;
    }
    others = others.filter((other) => {
      if (!fits(seeker.item, other.partner)) return true;
      other.wantedBy = seeker;
      seekers.push(other);
      return false;
    });
  }
  return false;
}

/**
 * Whether each expected item can have an actual one of its own, with none left over. The first that
 * fits may be the wrong one: a matcher fits many, and may take the only one that fits another item.
 */
export function canPairUp(expected: unknown[], actual: unknown[], fits: Fits): boolean {
  if (expected.length !== actual.length) return false;
  const pairs: Pair[] = [];
  // From the end, so that collections in the same order take linear time.
  for (const item of expected.reverse()) {
    const pair = { item };
    if (!findPartner(pair, actual, pairs, fits)) return false;
    pairs.push(pair);
  }
  return true;
}
