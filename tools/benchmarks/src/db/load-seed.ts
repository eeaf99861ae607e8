// Builds one template with the given seed, and prints the milliseconds and the peak memory in bytes.
import { setupPostgres } from '@kit/db';

const [migrations, seed] = process.argv.slice(2);
const start = performance.now();
const tearDown = await setupPostgres({ migrations, seed })();
const ms = performance.now() - start;
await tearDown();
console.log(JSON.stringify({ ms, peak: process.resourceUsage().maxRSS * 1024 }));
