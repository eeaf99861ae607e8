import { setupPostgres } from '@kit/db';

export default setupPostgres({ migrations: 'testdata/migrations' });
