create table children (id int primary key, item_id int references items deferrable initially deferred);
create table ranks (n int unique deferrable);
create table audit (what text);

create function audit() returns trigger language plpgsql as $$
begin
  raise notice 'auditing %', new.id;
  insert into audit values (new.id || ' by ' || coalesce(nullif(current_setting('app.tenant', true), ''), 'nobody'));
  return null;
end $$;
create constraint trigger audited after insert on children
  deferrable initially deferred for each row execute function audit();

create function enter_tenant(name text) returns text language sql as $$ select set_config('app.tenant', name, true) $$;
create function stay_tenant(name text) returns text language sql as $$ select set_config('app.tenant', name, false) $$;
create function outer_stay(name text) returns text language plpgsql as $$ begin return stay_tenant(name); end $$;
create function take_lock(key int) returns boolean language sql as $$ select pg_try_advisory_lock(key) $$;
create function scratch() returns void language plpgsql as $$
begin
  create temp table scratch_rows (x int) on commit drop;
end $$;
create procedure commits() language plpgsql as $$ begin commit; end $$;
grant all on all tables in schema public to pg_monitor;

create table links (item_id int constraint linked references items);
create function stage(name text) returns bigint language plpgsql as $$
declare n bigint;
begin
  execute 'create temp table if not exists ' || name || ' (x int) on commit drop';
  execute format('insert into %I values (1)', name);
  execute 'select count(*) from ' || name into n;
  return n;
end $$;

create domain past as timestamptz default current_timestamp check (value <= current_timestamp);
create table stamps (
  id serial, at timestamptz default now(), made past, local timestamp default localtimestamp,
  day date default ('now'::text)::date, tx bigint default txid_current(), check (local = localtimestamp));
create view stamps_seen as
  select id, made = current_timestamp as is_now, dense_rank() over (order by made) as by_time, dense_rank() over (order by tx) as by_id
  from stamps order by id;
create function stamp_twice() returns boolean language plpgsql as $$
declare second timestamptz;
begin
  execute 'select current_timestamp' into second;
  return second = current_timestamp and second = now();
end $$;

create extension moddatetime;
create table touched as select null::timestamptz as at;
create trigger touch before update on touched for each row execute function moddatetime(at);
