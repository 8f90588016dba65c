//! `packd hash-password`

use std::io::{BufRead, IsTerminal, Read, Write, stdin, stdout};

use packers::Invalid;

use crate::accounts::PasswordHash;

const MAX_PASSWORD_BYTES: usize = 1024;

#[derive(clap::Args)]
pub(crate) struct Args {}

impl Args {
    pub(super) fn run(self) -> anyhow::Result<()> {
        if stdin().is_terminal() {
            eprint!("Password (it shows as you type): ");
        }
        let (mut line, most) = (Vec::new(), MAX_PASSWORD_BYTES as u64 + 8);
        stdin().lock().take(most).read_until(b'\n', &mut line)?;
        let password = line.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&line);
        let password = password.strip_suffix(b"\n").unwrap_or(password);
        let password = password.strip_suffix(b"\r").unwrap_or(password);
        if !(1..=MAX_PASSWORD_BYTES).contains(&password.len()) {
            let cause = format!("must be 1 to {MAX_PASSWORD_BYTES} bytes, on standard input");
            return Err(Invalid::new("password", cause).into());
        }
        Ok(writeln!(stdout(), "{}", PasswordHash::new(password)?)?)
    }
}
