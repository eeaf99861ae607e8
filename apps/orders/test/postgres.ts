import { setupPostgres } from '@kit/db';
import { migrate } from '../src/migrate.js';

export default setupPostgres({ migrations: migrate });
