-- The life of a staging table, of between a quarter and the whole of the recorded pool.
\set rows random(2 * :frames, 8 * :frames)
CREATE TABLE staging_:client_id AS
  SELECT id, repeat('s', 950) AS note FROM generate_series(1, :rows) id;
CREATE INDEX ON staging_:client_id (id);
DELETE FROM staging_:client_id WHERE id % 50 = 0 OR id > :rows * 0.9;
VACUUM staging_:client_id;
SELECT sum(id) FROM staging_:client_id;
-- Else the server's statistics would lose what it has not yet reported of the table.
SELECT pg_stat_force_next_flush();
DROP TABLE staging_:client_id;
