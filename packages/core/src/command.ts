/** Wrong use of a command, or bad input to it. Shown without a stack trace; the exit code is 2. */
export class UsageError extends Error {
  override name = 'UsageError';
}

function isWrongUse(error: Error): boolean {
  const { code } = error as NodeJS.ErrnoException;
  return error instanceof UsageError || String(code).startsWith('ERR_PARSE_ARGS_');
}

/** Runs a command's `main`, which gives 0 (fine) or 1 (a check failed). Wrong use exits with 2. */
export async function runCommand(
  name: string,
  main: (args: string[]) => number | Promise<number>,
): Promise<void> {
  try {
    process.exitCode = await main(process.argv.slice(2));
  } catch (error) {
    if (!(error instanceof Error && isWrongUse(error))) throw error;
    process.stderr.write(`${name}: ${error.message}\n`);
    process.exitCode = 2;
  }
}

/** Stops a command. `where` is a file and line, a flag or a variable. */
export function refuse(where: string, problem: string): never {
  throw new UsageError(`${where}: ${problem}`);
}
