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
