import { runCommand } from '@kit/core';
import { main } from './coverage/cli.js';

await runCommand('kit-coverage', main);
