-- 1 for a container that left with contents which its figures and its fish may not cover.
ALTER TABLE containers ADD COLUMN abandoned INTEGER NOT NULL DEFAULT 0;
