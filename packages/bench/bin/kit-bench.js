#!/usr/bin/env node
import { runCommand } from '@kit/core';
import { main } from '../dist/command.js';

await runCommand('kit-bench', main);
