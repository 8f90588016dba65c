-- For the live page.
CREATE INDEX layers_by_cell ON layers (cell);
CREATE INDEX containers_by_closing ON containers (closed_at);

-- The UTC dates on which packd has run. Retention counts these, so a wrong clock cannot age the data.
CREATE TABLE days (
    day TEXT PRIMARY KEY
);

-- For retention. An event of the kind `checkpoint` holds every cell's state, so a replay can begin there.
CREATE INDEX checkpoints ON events (seq, at) WHERE kind = 'checkpoint';
CREATE INDEX fish_by_command ON fish (command) WHERE command IS NOT NULL;
CREATE VIEW missed_fish AS
    SELECT rowid AS place, updated_at FROM fish WHERE status NOT IN ('waiting', 'placed');
CREATE INDEX missed_fish_by_age ON fish (updated_at) WHERE status NOT IN ('waiting', 'placed');
-- A placed fish's command goes with its container.
CREATE VIEW spent_commands AS
    SELECT rowid AS place, updated_at FROM commands
    WHERE status = 'confirmed_not_done' OR (action <> 'place' AND status IN ('done', 'superseded', 'confirmed_done'));
CREATE INDEX spent_commands_by_age ON commands (updated_at)
    WHERE status = 'confirmed_not_done' OR (action <> 'place' AND status IN ('done', 'superseded', 'confirmed_done'));
CREATE VIEW ended_jobs AS
    SELECT cell, number, updated_at FROM jobs WHERE status IN ('done', 'failed', 'cancelled', 'loaded');
CREATE INDEX ended_jobs_by_age ON jobs (updated_at) WHERE status IN ('done', 'failed', 'cancelled', 'loaded');
CREATE VIEW replaced_schedules AS
    SELECT rowid AS place, created_at FROM schedules AS old
    WHERE version < (SELECT max(version) FROM schedules WHERE cell = old.cell AND name = old.name)
      AND (name, version) IS NOT (SELECT schedule, version FROM activations WHERE cell = old.cell ORDER BY rowid DESC);
CREATE INDEX schedules_by_age ON schedules (created_at);
