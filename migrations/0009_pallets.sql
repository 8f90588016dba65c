-- Lengths are millimetres, masses kilograms, and utilisation a share of 1.

CREATE TABLE pallets (
    container   TEXT PRIMARY KEY,
    cell        TEXT NOT NULL,
    length      REAL NOT NULL,
    width       REAL NOT NULL,
    max_height  REAL NOT NULL,
    count       INTEGER NOT NULL DEFAULT 0,
    utilisation REAL NOT NULL DEFAULT 0,
    height      REAL NOT NULL DEFAULT 0, -- the top of the load
    mass        REAL,                    -- of the boxes that were weighed
    abandoned   INTEGER NOT NULL,        -- 1 if it left with boxes that may not all be recorded
    opened_at   TEXT NOT NULL,
    closed_at   TEXT
);
CREATE INDEX pallets_by_closing ON pallets (closed_at);
CREATE INDEX pallets_by_cell ON pallets (cell);

-- One row for each box seen. Its sizes are as measured, and once it is placed those along x, y and z.
CREATE TABLE boxes (
    cell       TEXT NOT NULL,
    number     INTEGER NOT NULL, -- unique in its cell, which the camera's id need not be
    id         TEXT NOT NULL,
    status     TEXT NOT NULL,    -- as for a fish
    length     REAL,
    width      REAL,
    height     REAL,
    mass       REAL,
    container  TEXT REFERENCES pallets (container),
    x          REAL,             -- the low corner
    y          REAL,
    z          REAL,
    command    TEXT REFERENCES commands (id),
    seen_at    TEXT NOT NULL,
    updated_at TEXT NOT NULL,
    PRIMARY KEY (cell, number)
);
CREATE INDEX boxes_by_pallet ON boxes (container) WHERE container IS NOT NULL;
CREATE INDEX boxes_by_command ON boxes (command) WHERE command IS NOT NULL;

-- For retention.
CREATE INDEX missed_boxes_by_age ON boxes (updated_at) WHERE status NOT IN ('waiting', 'placed');
CREATE INDEX missed_commands_by_age ON commands (updated_at) WHERE status = 'missed';
