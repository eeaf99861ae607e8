create type mood as enum ('fine');
create table items (id serial primary key, name text not null unique, n int check (n >= 0));
create table parts (id int generated always as identity primary key, item_id int references items);
create table countries (code text primary key, name text not null, shout text generated always as (upper(name)) stored, n serial);
create table "Odd Name" (x int);
create table events (at int not null) partition by range (at);
create table events_early partition of events for values from (0) to (100);
create materialized view item_count as select count(*) from items;

create table documents (tenant text not null, body text);
alter table documents enable row level security;
create policy own_tenant on documents using (tenant = current_setting('app.tenant', true));
grant all on all tables in schema public to pg_monitor;
grant all on all sequences in schema public to pg_monitor;

insert into countries (code, name) values ('fr', 'France'), ('jp', E'Ja\tpan');
insert into documents values ('a', 'of a'), ('b', 'of b');
