-- The whole of one table.
\set choice random(1, 6)
\if :choice <= 3
SELECT sum(id) FROM regions;
\elif :choice <= 5
SELECT sum(id) FROM products;
\else
SELECT sum(id) FROM orders;
\endif
