//! A job's request from a file, as people and their programs save it.

mod columns;
mod drawing;
#[cfg(test)]
mod drawing_tests;
mod flags;
mod icalendar;
mod order;
#[cfg(test)]
mod packing_list_tests;
mod panics;
pub(crate) mod programmes;
mod request;
mod request_file;
#[cfg(test)]
mod samples;
mod scope;
mod sizes;
mod table;
#[cfg(test)]
mod tests;

pub use drawing::is_preview;
pub use flags::RequestFlags;
pub use request::read_json;
pub use request_file::RequestFile;
