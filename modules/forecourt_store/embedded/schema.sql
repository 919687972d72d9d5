PRAGMA auto_vacuum = FULL;
PRAGMA journal_mode = WAL;
BEGIN IMMEDIATE;

-- The value comes last, so that reading the other columns does not walk through its pages.
CREATE TABLE IF NOT EXISTS entries (
    id INTEGER PRIMARY KEY,
    key BLOB NOT NULL UNIQUE,
    expires REAL NOT NULL,
    size INTEGER NOT NULL,
    value BLOB NOT NULL
);
CREATE INDEX IF NOT EXISTS entries_by_expiry ON entries (expires);

CREATE TABLE IF NOT EXISTS tags (
    tag INTEGER NOT NULL,
    entry INTEGER NOT NULL,
    PRIMARY KEY (tag, entry)
) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS tags_by_entry ON tags (entry);

CREATE TABLE IF NOT EXISTS invalidations (slot INTEGER PRIMARY KEY, clock INTEGER NOT NULL);

-- The clock starts at the time in microseconds, so that a mark from a deleted file is too old.
CREATE TABLE IF NOT EXISTS state (entries INTEGER, size INTEGER, clock INTEGER, cleared INTEGER);
INSERT INTO state
SELECT 0, 0, now, now
FROM (SELECT CAST((julianday('now') - 2440587.5) * 86400e6 AS INTEGER) AS now)
WHERE NOT EXISTS (SELECT 1 FROM state);

CREATE TRIGGER IF NOT EXISTS added AFTER INSERT ON entries BEGIN
    UPDATE state SET entries = entries + 1, size = size + new.size;
END;
CREATE TRIGGER IF NOT EXISTS removed AFTER DELETE ON entries BEGIN
    UPDATE state SET entries = entries - 1, size = size - old.size;
    DELETE FROM tags WHERE entry = old.id;
END;

PRAGMA user_version = 1;
COMMIT;
