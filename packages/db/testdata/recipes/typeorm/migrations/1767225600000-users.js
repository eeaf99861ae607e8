export class Users1767225600000 {
  async up(runner) {
    await runner.query('create table users (id serial primary key, email text not null unique)');
  }

  async down(runner) {
    await runner.query('drop table users');
  }
}
