import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ContainerRuntimeClient } from 'testcontainers';
import type { Guardian } from '../guardian/guardian.js';
import { composeCommand } from './command.js';
import { ownVolumes, type ComposeModel } from './volumes.js';

/** Starts a file's services as `project`, on volumes of that project alone. */
export async function composeUp(
  engine: ContainerRuntimeClient,
  file: string,
  project: string,
  guardian: Guardian,
): Promise<void> {
  const [compose, { parse }] = await Promise.all([composeCommand(engine, project), import('yaml')]);
  const files = [file];
  const model = parse(await compose(files, 'config')) as ComposeModel | null;
  const override = ownVolumes(model ?? {}, project);
  if (override !== undefined) {
    const folder = mkdtempSync(join(tmpdir(), 'kit-compose-'));
    guardian.add({ folder });
    files.push(join(folder, 'volumes.yaml'));
    writeFileSync(files[1]!, JSON.stringify(override));
  }
  await compose(files, 'up', '-d');
}
