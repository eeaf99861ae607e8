insert into users (email, password_hash)
select 'user' || n || '@example.com', 'no password' from generate_series(1, 10000) as n;

insert into profiles (user_id, name) select id, 'User ' || id from users;

analyze;
