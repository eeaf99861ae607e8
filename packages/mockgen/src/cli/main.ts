import { realpathSync } from 'node:fs';
import { strayVariables } from '../config/environment.js';
import { HELP, parseArguments } from './arguments.js';
import { init } from './init.js';
import { loadConfig } from './load-config.js';
import { showConfig } from './show-config.js';
import { Log, type Terminal } from './terminal.js';

/** Runs kit-mockgen, and gives its exit code. Bad input is thrown as a `UsageError`. */
export async function main(argv: string[], given: Terminal): Promise<number> {
  const terminal = { ...given, cwd: realpathSync(given.cwd) };
  const args = parseArguments(argv, terminal.cwd);
  if (args.command === 'help') {
    terminal.stdout.write(HELP);
    return 0;
  }
  if (args.command === 'init') {
    init(args, terminal);
    return 0;
  }

  const config = loadConfig(args, terminal);
  const log = new Log(terminal.stderr, config.settings['log-level'].value);
  for (const warning of strayVariables(terminal.env)) log.say('warn', warning);
  if (args.command === 'showconfig' && args.names.length === 0) {
    terminal.stdout.write(showConfig(config));
    return 0;
  }
  try {
    log.progress('Reading types');
    const { generate } = await import('./generate.js');
    return await generate(config, args, terminal, log);
  } finally {
    log.clear();
  }
}
