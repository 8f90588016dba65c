-- Times are UTC, as 2026-01-31T08:15:00.250Z. Lengths are millimetres; fill and overlap are shares of 1.

-- Everything that happened, in order. `packd export` prints this table.
CREATE TABLE events (
    seq         INTEGER PRIMARY KEY,
    at          TEXT NOT NULL,
    kind        TEXT NOT NULL, -- start, connected, in, repeat, timer, search, out
    cell        TEXT,
    topic       TEXT NOT NULL,
    payload     NOT NULL,      -- text, or a blob if it is not UTF-8
    oversize    INTEGER,       -- the true length of a payload of which only the start is kept
    fingerprint BLOB,          -- of topic, id and content: finds a sender's repeats
    delivery    BLOB           -- of topic, packet id and bytes: finds the broker's repeats
);
CREATE INDEX events_by_fingerprint ON events (fingerprint) WHERE fingerprint IS NOT NULL;

-- Messages in `events` that the broker has not yet confirmed.
CREATE TABLE outbox (
    seq INTEGER PRIMARY KEY REFERENCES events (seq)
);

-- What each cell needs to carry on after a restart.
CREATE TABLE cells (
    cell  TEXT NOT NULL,
    kind  TEXT NOT NULL,
    state TEXT NOT NULL,
    PRIMARY KEY (cell, kind)
);

CREATE TABLE commands (
    id         TEXT PRIMARY KEY,
    cell       TEXT NOT NULL,
    device     TEXT NOT NULL,
    action     TEXT NOT NULL,
    payload    TEXT NOT NULL,
    status     TEXT NOT NULL, -- sent, acknowledged, done, failed, timed_out, superseded,
                              -- confirmed_done, confirmed_not_done
    sends      INTEGER NOT NULL,
    sent_at    TEXT NOT NULL,
    updated_at TEXT NOT NULL
);

-- The figures cover the salted layers.
CREATE TABLE containers (
    container      TEXT PRIMARY KEY,
    cell           TEXT NOT NULL,
    inner_length   REAL NOT NULL,
    inner_width    REAL NOT NULL,
    inner_height   REAL NOT NULL,
    layers         INTEGER NOT NULL,
    count          INTEGER NOT NULL,
    fill           REAL NOT NULL,
    overlap        REAL NOT NULL,
    quality        REAL NOT NULL,
    height         REAL NOT NULL, -- the top of the load
    salt_grams     INTEGER NOT NULL,
    fill_rating    TEXT NOT NULL,
    overlap_rating TEXT NOT NULL,
    quality_rating TEXT NOT NULL,
    opened_at      TEXT NOT NULL,
    closed_at      TEXT
);

-- One row for each salted layer.
CREATE TABLE layers (
    container      TEXT NOT NULL REFERENCES containers (container),
    layer          INTEGER NOT NULL,
    cell           TEXT NOT NULL,
    count          INTEGER NOT NULL,
    fill           REAL NOT NULL,
    overlap        REAL NOT NULL,
    quality        REAL NOT NULL,
    height         REAL NOT NULL, -- the thickest fish
    salt_grams     INTEGER NOT NULL,
    fill_rating    TEXT NOT NULL,
    overlap_rating TEXT NOT NULL,
    quality_rating TEXT NOT NULL,
    closed_at      TEXT NOT NULL,
    PRIMARY KEY (container, layer)
);

CREATE TABLE fish (
    cell       TEXT NOT NULL,
    number     INTEGER NOT NULL, -- unique in its cell, which the camera's id need not be
    id         TEXT NOT NULL,
    status     TEXT NOT NULL,    -- waiting, placed, lost, missing, unmeasured, rejected, not_placed
    length     REAL,
    width      REAL,
    height     REAL,
    container  TEXT REFERENCES containers (container),
    layer      INTEGER,
    x          REAL,
    y          REAL,
    z          REAL,
    angle      REAL,
    command    TEXT REFERENCES commands (id),
    seen_at    TEXT NOT NULL,
    updated_at TEXT NOT NULL,
    PRIMARY KEY (cell, number)
);
CREATE INDEX fish_by_layer ON fish (container, layer) WHERE container IS NOT NULL;
