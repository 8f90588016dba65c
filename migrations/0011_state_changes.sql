-- What has changed in a cell's state since its row in `cells` was written, in the order of the rowids.
-- There are none once packd has stopped in good order.
CREATE TABLE state_changes (
    cell   TEXT NOT NULL,
    kind   TEXT NOT NULL,
    change BLOB NOT NULL
);
