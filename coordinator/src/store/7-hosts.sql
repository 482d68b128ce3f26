-- The host of each worker process that has joined.
CREATE TABLE IF NOT EXISTS workers (
    worker INTEGER PRIMARY KEY,
    host   TEXT NOT NULL
) STRICT;

-- 'trusted', 'suspect' or 'barred'. A host that is not here is trusted.
CREATE TABLE IF NOT EXISTS hosts (
    host     TEXT PRIMARY KEY,
    standing TEXT NOT NULL
) STRICT, WITHOUT ROWID;

-- The places in the walks that were stopped. Their positions are pending.
CREATE TABLE IF NOT EXISTS bookmarks (
    task     INTEGER NOT NULL REFERENCES tasks,
    position INTEGER NOT NULL,
    worker   INTEGER NOT NULL,
    -- The message Bookmark of extremal.proto.
    bookmark BLOB NOT NULL,
    UNIQUE (task, position)
) STRICT;
