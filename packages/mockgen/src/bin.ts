import { runCommand } from '@kit/core';
import { main } from './cli/main.js';

await runCommand('kit-mockgen', (args) =>
  main(args, {
    cwd: process.cwd(),
    env: process.env,
    stdout: process.stdout,
    stderr: process.stderr,
  }),
);
