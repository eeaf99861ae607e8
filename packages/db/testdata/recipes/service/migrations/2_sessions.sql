create table sessions (expires_at timestamptz not null default now() + interval '1 day');
