-- Beside pgbench's own tables: three to scan, whose sizes lie between the sizes at which the pools
-- that are tried begin to use a ring. Eight of these rows fill a page.
CREATE TABLE regions AS
  SELECT id, repeat('r', 950) AS note FROM generate_series(1, :frames * 8 / 10) id;
CREATE TABLE products AS
  SELECT id, repeat('p', 950) AS note FROM generate_series(1, :frames * 8 * 4 / 10) id;
CREATE TABLE orders AS
  SELECT id, repeat('o', 950) AS note FROM generate_series(1, :frames * 8 * 3 / 2) id;
VACUUM (FREEZE, ANALYZE);
