-- Where each survey stands. Its searches are tasks like any other.
CREATE TABLE IF NOT EXISTS surveys (
    id      INTEGER PRIMARY KEY,
    -- What it asks. The same command goes on with the same row.
    command TEXT NOT NULL UNIQUE,
    -- The message Survey of extremal.proto.
    survey  BLOB NOT NULL
) STRICT;
