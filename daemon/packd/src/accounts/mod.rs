//! Who may use the embedded broker and the page, and for what.

mod hash;
mod logins;
mod responses;
mod rights;

pub(crate) use hash::PasswordHash;
pub(crate) use logins::Logins;
pub(crate) use responses::ResponseTopics;
pub(crate) use rights::{Account, Role, Secret};
