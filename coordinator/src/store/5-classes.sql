-- The classes of each classification, with one row for each orbit that a worker has met. No findings
-- in this store hold any.
CREATE TABLE IF NOT EXISTS classes (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    task       INTEGER NOT NULL REFERENCES tasks,
    worker     INTEGER NOT NULL,
    -- A hash of `canonical`.
    key        INTEGER NOT NULL,
    -- 2 for the first row of a class, 1 for the first of another orbit, and 0 for one that is met again.
    novelty    INTEGER NOT NULL,
    distance   INTEGER NOT NULL,
    aut_order  TEXT NOT NULL,
    orbit_size TEXT NOT NULL,
    -- Empty if it has no name that is quick to find, and null for a row from an earlier version.
    enumerator TEXT,
    -- The message Matrix of extremal.proto. The orbit's `member` is null where it is `canonical`.
    canonical  BLOB NOT NULL,
    member     BLOB
) STRICT;
CREATE INDEX IF NOT EXISTS classes_by_task ON classes (task);
CREATE INDEX IF NOT EXISTS classes_by_key ON classes (task, key);

-- What those rows add up to.
CREATE TABLE IF NOT EXISTS census (
    task     INTEGER NOT NULL REFERENCES tasks,
    distance INTEGER NOT NULL,
    classes  INTEGER NOT NULL,
    mass     TEXT NOT NULL,
    PRIMARY KEY (task, distance)
) STRICT, WITHOUT ROWID;

-- The results of jobs that are not yet merged into a large account. They have its columns.
CREATE TABLE IF NOT EXISTS postings (
    task      INTEGER NOT NULL REFERENCES tasks,
    worker    INTEGER NOT NULL,
    positions TEXT NOT NULL,
    findings  BLOB NOT NULL
) STRICT;
CREATE INDEX IF NOT EXISTS postings_by_account ON postings (task, worker);

-- The findings of a task that has ended, with their codes. Those in `progress` are only figures.
CREATE TABLE IF NOT EXISTS conclusions (
    task     INTEGER PRIMARY KEY REFERENCES tasks,
    findings BLOB NOT NULL
) STRICT;

-- The last row of each classification that the catalogue has taken.
CREATE TABLE IF NOT EXISTS gathered_classes (
    task INTEGER PRIMARY KEY REFERENCES tasks,
    last INTEGER NOT NULL
) STRICT;
