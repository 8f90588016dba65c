-- The account or Modbus address that a message came from, where packd knows it.
ALTER TABLE events ADD COLUMN sender TEXT;

-- What a protocol must remember across a restart, as JSON: how far its handshakes have come.
CREATE TABLE bookmarks (
    name  TEXT PRIMARY KEY,
    state TEXT NOT NULL
);
