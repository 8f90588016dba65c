-- MQTT 5 request and response.
ALTER TABLE events ADD COLUMN response_topic TEXT;
ALTER TABLE events ADD COLUMN correlation BLOB;

-- Large parts of a cell's working state: the requests that wait, and the steps of a load.
CREATE TABLE attachments (
    cell    TEXT NOT NULL,
    kind    TEXT NOT NULL,
    key     TEXT NOT NULL,
    content TEXT NOT NULL,
    PRIMARY KEY (cell, kind, key)
);

CREATE TABLE jobs (
    cell         TEXT NOT NULL,
    number       INTEGER NOT NULL, -- unique in its cell, which a sender's id need not be
    id           TEXT NOT NULL,    -- CELL-NUMBER if the request had none
    kind         TEXT NOT NULL,
    status       TEXT NOT NULL,    -- queued, running, done, failed, cancelled, loading, loaded
    boxes_loaded INTEGER,
    error        TEXT,
    received_at  TEXT NOT NULL,
    updated_at   TEXT NOT NULL,
    PRIMARY KEY (cell, number)
);
CREATE INDEX jobs_by_id ON jobs (id);

-- Apart from `jobs`, since SQLite would write them again with every box that is loaded.
CREATE TABLE job_documents (
    cell    TEXT NOT NULL,
    number  INTEGER NOT NULL,
    request TEXT NOT NULL,
    result  TEXT,
    PRIMARY KEY (cell, number),
    FOREIGN KEY (cell, number) REFERENCES jobs (cell, number)
);
