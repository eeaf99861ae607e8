import { expectTypeOf } from 'vitest';
import { startPostgres } from './index.js';

await using server = await startPostgres();

expectTypeOf(server.url).toBeString();
expectTypeOf(server.backend).toEqualTypeOf<'external' | 'container' | 'local'>();
