import { testName, type TestScope } from '@kit/core';
import type { Corpus } from '../corpus/corpus.js';
import { Cache } from '../guide/cache.js';
import { Guide } from '../guide/guide.js';
import { shown } from '../corpus/folders.js';
import { currentTrace } from '../trace/trace.js';
import { seeded } from '../values/random.js';
import type { Campaign, Pass } from './campaign.js';
import type { Target } from './target.js';

/** Generates for as long as was asked, with a guide if any code is instrumented. */
export async function explore<Input>(
  t: TestScope,
  campaign: Campaign<Input>,
  target: Target<Input>,
  corpus: Corpus,
  pass: Pass,
): Promise<void> {
  const warnBlind = (why: string): void =>
    console.warn(`Kit: exploring "${testName(t)}" is blind${why}`);
  const trace = currentTrace();
  if (trace === undefined) {
    warnBlind(
      ', so it will not guess a value that the code looks for. Add guided() from @kit/fuzz/vitest to the plugins in your vitest config.',
    );
    await campaign.generate(pass);
  } else {
    const cache = new Cache(corpus.folder);
    // With numbers of its own, the guide leaves the plain cases of a seed as they are.
    const guide = new Guide(target.breeder(), trace, cache, await seeded(~pass.seed));
    const repeat =
      guide.resumed === 0 ? pass.repeat : `${pass.repeat}, and keep ${shown(cache.file)}`;
    await campaign.generate({ ...pass, repeat }, guide);
    // Not after a failure: the seed repeats a run only from the same cache.
    guide.save();
    if (guide.edges === 0)
      warnBlind(
        ': it reached no code that guided() sees. Run that code in this process, and name a library in guided({ include }).',
      );
  }
  await target.checkExplored?.((input) => campaign.rerun(input));
}
