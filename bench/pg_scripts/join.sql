-- A thousand index lookups, and next to nothing else.
SELECT sum((SELECT abalance FROM pgbench_accounts WHERE aid = n * 97))
  FROM generate_series(1, 1000) n;
