-- One row for each time that a cell stood still.
CREATE TABLE stops (
    cell         TEXT NOT NULL,
    kind         TEXT NOT NULL, -- fault, paused or waiting
    cause        TEXT NOT NULL,
    began_at     TEXT NOT NULL,
    ended_at     TEXT,
    cleared_by   TEXT,          -- the account, the order's `by`, or the device
    cleared_with TEXT           -- the order's action
);
CREATE INDEX stops_by_end ON stops (ended_at);

-- When each input topic was last heard.
CREATE TABLE senders (
    topic    TEXT PRIMARY KEY,
    cell     TEXT NOT NULL,
    heard_at TEXT NOT NULL,
    sender   TEXT
);

-- `empty` if a result places nothing, and `partial` if it leaves something out. Null for a result over a megabyte.
ALTER TABLE jobs ADD COLUMN outcome TEXT;

-- A report reads these alone, and never the rows with their outlines.
CREATE INDEX placed_fish_by_time ON fish (cell, updated_at, mass) WHERE status = 'placed';
CREATE INDEX placed_boxes_by_time ON boxes (cell, updated_at, mass) WHERE status = 'placed';
CREATE INDEX placed_fish_by_id ON fish (id) WHERE status = 'placed';
CREATE INDEX placed_boxes_by_id ON boxes (id) WHERE status = 'placed';
DROP INDEX fish_by_lot;
CREATE INDEX fish_by_lot ON fish (lot, container, updated_at, mass) WHERE lot IS NOT NULL;
