import { tiers } from '@kit/tiers';
import { defineConfig } from 'vitest/config';

export default defineConfig({ test: { projects: tiers() } });
