create table jobs (id serial primary key, email text not null);
