-- Masses are kilograms, and are null where no fish was weighed.

ALTER TABLE fish ADD COLUMN outline TEXT; -- JSON [[x, y], ...] about the placed point, or null for a triangle
ALTER TABLE fish ADD COLUMN mass REAL;
ALTER TABLE fish ADD COLUMN lot TEXT;
ALTER TABLE fish ADD COLUMN grade TEXT;
CREATE INDEX fish_by_lot ON fish (lot) WHERE lot IS NOT NULL;

ALTER TABLE layers ADD COLUMN mass REAL;

ALTER TABLE containers ADD COLUMN mass REAL;
ALTER TABLE containers ADD COLUMN tub TEXT; -- the container's own number
ALTER TABLE containers ADD COLUMN corner_radius REAL NOT NULL DEFAULT 0;
ALTER TABLE containers ADD COLUMN taper REAL NOT NULL DEFAULT 0;
