//! Users' files, as people and their programs save them.

mod columns;
pub(crate) mod drawing;
pub(crate) mod flags;
mod panics;
pub(crate) mod programmes;
pub(crate) mod request;
#[cfg(test)]
pub(crate) mod samples;
mod table;
pub(crate) mod text;
