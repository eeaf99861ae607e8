import { tiers } from '@kit/tiers';
import { defineConfig } from 'vitest/config';

// These tests read what they record from a stand-in scope, so the real set-up has nothing to write.
const integration = { provide: { kitContract: true }, env: { PACT_DO_NOT_TRACK: 'true' } };

export default defineConfig({ test: { projects: tiers({ integration }) } });
