import { runCommand } from '@kit/core';
import { main } from './command.js';

await runCommand('kit-bench', main);
