//! Gives the studio's script a command through Liquidsoap's socket.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, bail};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::UnixStream;
use tokio::time::{sleep, timeout};

/// The script looks at its command once a frame of sound.
const ASK_EVERY: Duration = Duration::from_millis(20);
const PATIENCE: Duration = Duration::from_secs(5);
const MAX_ANSWER_BYTES: u64 = 1 << 20;

/// Waits until the script has followed the command, and gives the reason if it could not.
///
/// Giving a command again does no harm.
pub(super) async fn command(socket: &Path, command: &str) -> anyhow::Result<Result<(), String>> {
    let asking = async {
        let (reader, mut writer) = UnixStream::connect(socket).await?.into_split();
        let mut lines = BufReader::new(reader.take(MAX_ANSWER_BYTES)).lines();
        loop {
            (writer.write_all(format!("packd.play {command}\n").as_bytes())).await?;
            let answer = lines.next_line().await?.context("it has hung up")?;
            // An answer ends with a line of its own.
            while lines.next_line().await?.context("it has hung up")? != "END" {}
            match &*answer {
                "wait" => sleep(ASK_EVERY).await,
                "ok" => return Ok(Ok(())),
                _ if answer.starts_with("ERROR") => bail!("it runs another script: {answer}"),
                _ => return Ok(Err(answer)),
            }
        }
    };
    let answer = timeout(PATIENCE, asking).await;
    answer.context("it does not answer")?
}
