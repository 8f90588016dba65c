-- One row for each result of a `schedule` job.
CREATE TABLE schedules (
    cell       TEXT NOT NULL,
    name       TEXT NOT NULL,
    version    INTEGER NOT NULL, -- from 1 for each name
    job        INTEGER NOT NULL, -- jobs.number
    created_at TEXT NOT NULL,
    PRIMARY KEY (cell, name, version)
);

CREATE TABLE slots (
    cell      TEXT NOT NULL,
    schedule  TEXT NOT NULL,
    version   INTEGER NOT NULL,
    day       TEXT NOT NULL, -- as the request spells it
    start     TEXT NOT NULL, -- HH:MM on the studio's clock, past 24:00 for the night
    minutes   INTEGER NOT NULL,
    programme TEXT NOT NULL,
    FOREIGN KEY (cell, schedule, version) REFERENCES schedules (cell, name, version) ON DELETE CASCADE
);
CREATE INDEX slots_by_schedule ON slots (cell, schedule, version);

-- A cell's last row says what drives its studio. One without a schedule stopped the playout.
CREATE TABLE activations (
    cell      TEXT NOT NULL,
    at        TEXT NOT NULL,
    schedule  TEXT,
    version   INTEGER,
    time_zone TEXT
);
