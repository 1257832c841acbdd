-- One account. The popular ones are neighbours, and move through the table as time goes on.
\set done :done + 1
\set aid 1 + (random_exponential(1, 100000 * :scale, 12) + :done * 8) % (100000 * :scale)
SELECT abalance FROM pgbench_accounts WHERE aid = :aid;
