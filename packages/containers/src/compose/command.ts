import { execFile } from 'node:child_process';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import type { ContainerRuntimeClient } from 'testcontainers';

/** Runs compose on some files, and gives its output. */
export type ComposeCommand = (files: string[], ...args: string[]) => Promise<string>;

const OUTPUT_LIMIT = 64 * 2 ** 20;
const run = promisify(execFile);

function answers(program: string, ...args: string[]): Promise<boolean> {
  return run(program, args).then(
    () => true,
    () => false,
  );
}

/**
 * The compose plugin, or else the standalone docker-compose. testcontainers' own wrapper is not
 * used: after a failed start it runs `down -v`, which removes named volumes whoever made them.
 */
export async function composeCommand(
  engine: ContainerRuntimeClient,
  project: string,
): Promise<ComposeCommand> {
  const hasPlugin = await answers('docker', 'compose', 'version');
  if (!hasPlugin && !(await answers('docker-compose', 'version'))) {
    throw new Error('Neither "docker compose" nor "docker-compose" runs. Install Docker Compose.');
  }
  const [program, ...first] = hasPlugin ? ['docker', 'compose'] : ['docker-compose'];
  // What ~/.testcontainers.properties says about the engine.
  const { environment } = engine.compose as { environment?: NodeJS.ProcessEnv };
  const env = { ...process.env, ...environment, COMPOSE_PROJECT_NAME: project };
  return (files, ...args) =>
    run(program, [...first, ...files.flatMap((file) => ['-f', file]), ...args], {
      cwd: dirname(files[0] ?? '.'),
      env,
      maxBuffer: OUTPUT_LIMIT,
    }).then(
      ({ stdout }) => stdout,
      (error: Error & { stderr?: string }) => {
        throw new Error(error.stderr?.trim() || error.message, { cause: error });
      },
    );
}
