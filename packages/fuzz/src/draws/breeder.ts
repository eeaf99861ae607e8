import type { Breeder } from '../guide/breeder.js';
import type { Candidate } from '../values/candidate.js';
import { change } from './change.js';
import { isGroup, revive, store, type Choice, type Group } from './choice.js';
import { Tape } from './tape.js';

/** Breeds whatever `draw` makes from a tape. It must ask for no bias: that narrows the bounds. */
export function tapeBreeder<Input>(draw: (tape: Tape) => Candidate<Input>): Breeder<Input, Choice> {
  return {
    make(recipe, random, hints) {
      const made: Group = { kind: 'group', items: [] };
      const planned = recipe !== undefined && isGroup(recipe) ? recipe.items : [];
      return { candidate: draw(new Tape(random, planned, made.items, hints)), recipe: made };
    },
    change,
    store,
    revive,
  };
}
