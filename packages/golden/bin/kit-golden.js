#!/usr/bin/env node
import { runCommand } from '@kit/core';
import { main } from '../dist/prune/command.js';

await runCommand('kit-golden', main);
