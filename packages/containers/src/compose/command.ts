import { execFile } from 'node:child_process';
import { basename, dirname } from 'node:path';
import { promisify } from 'node:util';
import type { ContainerRuntimeClient } from 'testcontainers';

function answers(program: string, ...args: string[]): Promise<boolean> {
  return promisify(execFile)(program, args).then(
    () => true,
    () => false,
  );
}

/** Runs `up` with the compose plugin, or else with the standalone docker-compose. */
export async function composeUp(
  engine: ContainerRuntimeClient,
  file: string,
  projectName: string,
): Promise<void> {
  const hasPlugin = await answers('docker', 'compose', 'version');
  if (!hasPlugin && !(await answers('docker-compose', 'version'))) {
    throw new Error('Neither "docker compose" nor "docker-compose" runs. Install Docker Compose.');
  }
  await engine.compose.up({
    filePath: dirname(file),
    files: `./${basename(file)}`,
    projectName,
    executable: hasPlugin ? undefined : { standalone: true },
  });
}
