import { runCommand } from '@kit/core';
import { main } from './cli.js';

await runCommand('kit-flaky', main);
