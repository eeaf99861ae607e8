import { setupPostgres } from '@kit/db';

export default setupPostgres({ name: 'users', migrations: '../users/migrations' });
