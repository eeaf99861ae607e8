create table profiles (
  user_id integer primary key references users on delete cascade,
  name text not null check (name <> '')
);
