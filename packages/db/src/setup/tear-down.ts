/**
 * Runs a set-up that registers how to undo each step, and gives the tear-down. If the set-up fails
 * half-way, it is undone at once. Steps are undone last first, and all of them even if one throws.
 */
export async function withTearDown(
  setUp: (undo: (step: () => unknown) => void) => Promise<void>,
): Promise<() => Promise<void>> {
  const steps: (() => unknown)[] = [];
  const tearDown = async (): Promise<void> => {
    const step = steps.pop();
    if (step !== undefined) await Promise.resolve().then(step).finally(tearDown);
  };
  try {
    await setUp((step) => steps.push(step));
    return tearDown;
  } catch (error) {
    await tearDown().catch(() => undefined);
    throw error;
  }
}
