//! Users' files, as people and their programs save them.

mod columns;
pub(crate) mod drawing;
pub(crate) mod flags;
pub(crate) mod programmes;
pub(crate) mod request;
mod table;
pub(crate) mod text;
