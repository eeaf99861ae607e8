import { randomInt } from 'node:crypto';
import { now, pointAt, testName, type CallSite, type TestScope } from '@kit/core';
import { Corpus } from '../corpus/corpus.js';
import { Campaign, LONGEST_SHRINKING } from './campaign.js';
import { deadlineOf } from './deadline.js';
import { explore } from './explore.js';
import { exploringTime, givenSeed } from './settings.js';
import type { Target } from './target.js';

const FIXED_SEED = 1;

async function shortPass<Input>(
  t: TestScope,
  campaign: Campaign<Input>,
  target: Target<Input>,
  seed: number,
): Promise<void> {
  const { runs } = target;
  await campaign.replay();
  const pass = { seed, repeat: `KIT_SEED=${seed}`, from: 0, cases: runs, time: Infinity };
  const passed = await campaign.generate(pass);
  if (passed === 0 && (runs > 0 || campaign.ran === 0)) {
    const remedy = runs > 0 ? "Raise the test's timeout" : 'Give examples, or runs above 0';
    throw new Error(`${target.caller}() ran no case${runs > 0 ? ' of its own' : ''}. ${remedy}.`);
  }
  await target.checkPass?.((input) => campaign.rerun(input));
  if (passed === runs) return;
  console.warn(
    `Kit: "${testName(t)}" had time for ${passed} of ${runs} cases. Raise its timeout, or lower runs.`,
  );
}

async function runAll<Input>(t: TestScope, target: Target<Input>, site: CallSite): Promise<void> {
  const [time, seed, deadline] = [exploringTime(), givenSeed(), deadlineOf(t)];
  const corpus = new Corpus(target.caller, t, target.name);
  async function until(
    end: number,
    work: (campaign: Campaign<Input>) => Promise<unknown>,
  ): Promise<void> {
    const campaign = new Campaign(t, target, corpus, end, time > 0);
    try {
      await work(campaign);
    } finally {
      campaign.close();
    }
  }

  const shortSeed = time > 0 ? FIXED_SEED : (seed ?? FIXED_SEED);
  await until(deadline, (campaign) => shortPass(t, campaign, target, shortSeed));
  if (time === 0) return;

  const ownSeed = seed ?? randomInt(2 ** 31);
  const repeat = `KIT_SEED=${ownSeed} KIT_FUZZ_TIME=${process.env.KIT_FUZZ_TIME}`;
  const pass = { seed: ownSeed, repeat, from: target.runs, cases: Infinity, time };
  if (deadline - now() > 1.5 * time + LONGEST_SHRINKING) {
    return until(deadline, (campaign) => explore(t, campaign, target, corpus, pass));
  }

  // The test has a timeout of its own, which nothing can lift. A hook can have none.
  t.onTestFinished(async () => {
    if (t.task.result?.state === 'fail') return;
    await until(Infinity, async (campaign) => {
      await campaign.checkStillWorks(FIXED_SEED);
      await explore(t, campaign, target, corpus, pass);
    }).catch((error: unknown) => rethrowAt(site, error));
  }, 0);
}

/** The examples, the saved failures, a short pass, and then exploring if that was asked for. */
export async function run<Input>(
  t: TestScope,
  target: Target<Input>,
  site: CallSite,
): Promise<void> {
  let isOver = false;
  t.onTestFinished(() => {
    if (isOver || t.task.result?.state === 'fail') return;
    rethrowAt(site, new Error(`The test ended while ${target.caller}() was running. Await it.`));
  });
  try {
    await runAll(t, target, site);
  } catch (error) {
    rethrowAt(site, error);
  } finally {
    isOver = true;
  }
}

function rethrowAt(site: CallSite, error: unknown): never {
  throw error instanceof Error ? pointAt(site, error) : error;
}
