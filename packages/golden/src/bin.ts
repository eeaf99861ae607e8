import { runCommand } from '@kit/core';
import { main } from './prune/command.js';

await runCommand('kit-golden', main);
