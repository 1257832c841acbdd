-- One account. A few are popular, and those are spread over the table.
\set aid 1 + permute(random_zipfian(1, 100000 * :scale, 1.01) - 1, 100000 * :scale, 7)
SELECT abalance FROM pgbench_accounts WHERE aid = :aid;
