#!/usr/bin/env node
import { runCommand } from '@kit/core';
import { main } from '../dist/coverage/cli.js';

await runCommand('kit-coverage', main);
