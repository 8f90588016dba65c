//! Users' files, as people and their programs save them.

pub(crate) mod text;
