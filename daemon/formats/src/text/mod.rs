//! Users' text: decoded on its way in, and kept as text on its way out.

pub mod decode;
pub mod markup;
pub mod spreadsheet;
pub mod terminal;
