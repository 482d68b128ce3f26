-- Tasks that no user has submitted. They make lists that other tasks start from.
CREATE TABLE IF NOT EXISTS stages (
    task INTEGER PRIMARY KEY REFERENCES tasks
) STRICT;

-- Whose results each task has started from.
CREATE TABLE IF NOT EXISTS prerequisites (
    task         INTEGER NOT NULL REFERENCES tasks,
    prerequisite INTEGER NOT NULL REFERENCES tasks,
    PRIMARY KEY (prerequisite, task)
) STRICT, WITHOUT ROWID;

-- After how many finds a search is to stop.
CREATE TABLE IF NOT EXISTS wanted_finds (
    task  INTEGER PRIMARY KEY REFERENCES tasks,
    finds INTEGER NOT NULL
) STRICT;
