const pg = require('pg');

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, allowExitOnIdle: true });
const add = (name) => pool.query('insert into items (name) values ($1)', [name]);
const items = async () =>
  (await pool.query('select id, name from items order by id')).rows
    .map(({ id, name }) => `${id}${name}`)
    .join();

module.exports = { pool, add, items };
