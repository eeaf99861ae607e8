#!/usr/bin/env node
import { runCommand } from '@kit/core';
import { main } from '../dist/cli.js';

await runCommand('kit-flaky', main);
