//! What the readers' tests share.

use clap::{Args, Command, FromArgMatches};
use jobs::JobKind;

use super::{RequestFile, RequestFlags};

pub(super) fn read(
    kind: JobKind,
    file: impl AsRef<[u8]>,
    flags: &[&str],
) -> Result<RequestFile, String> {
    let command = RequestFlags::augment_args(Command::new("packd").no_binary_name(true));
    let flags = RequestFlags::from_arg_matches(&command.get_matches_from(flags)).unwrap();
    RequestFile::parse(kind, "file".as_ref(), file.as_ref(), &flags).map_err(|why| why.to_string())
}
