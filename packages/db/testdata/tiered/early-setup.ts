import { once } from '../plugin/app.js';

// As a loader of .env files would.
process.env.DATABASE_URL = process.env.KIT_TEST_DEVELOPER_URL;
await once(process.env.DATABASE_URL!, 'create table harm ()').catch(() => {});
