-- How often a job's process has died.
ALTER TABLE jobs ADD COLUMN deaths INTEGER NOT NULL DEFAULT 0;
-- How often the daemon has begun to store its result, if that is large. A second time means that the daemon died.
ALTER TABLE jobs ADD COLUMN attempts_to_store INTEGER NOT NULL DEFAULT 0;
