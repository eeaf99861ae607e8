import { testName, type TestScope } from '@kit/core';
import type { Guide } from '../guide/guide.js';
import { counted } from '../values/wording.js';

export function showProgress<Input>(
  t: TestScope,
  { cases, elapsed, seed }: { cases: number; elapsed: number; seed: number },
  guide: Guide<Input> | undefined,
): void {
  const rate = Math.round((cases / elapsed) * 1000).toLocaleString('en-US');
  const learnt = guide && `${counted(guide.edges, 'edge')}, ${counted(guide.kept, 'input')} kept, `;
  console.log(
    `fuzz "${testName(t)}": ${(elapsed / 1000).toFixed(0)}s, ${counted(cases, 'case')} (${rate}/s), ${learnt ?? ''}seed ${seed}`,
  );
}
