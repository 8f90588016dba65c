//! The way in to the embedded broker's WebSocket listener.
//!
//! A browser lets any site open a WebSocket to this machine, and the broker cannot be told to check
//! `Origin`. So it listens on a secret path, and only this check passes connections on to that.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use tokio::io::{
    AsyncBufRead, AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader, copy_bidirectional,
};
use tokio::time::timeout;

use super::peers::Peers;
use crate::config::Access;
use crate::net::Connection;

const MAX_HEAD_BYTES: u64 = 16 << 10;
const HEAD_PATIENCE: Duration = Duration::from_secs(10);

pub(super) struct OriginCheck {
    pub(super) access: Access,
    pub(super) broker: SocketAddr,
    pub(super) path: String,
    pub(super) peers: Peers,
}

impl OriginCheck {
    pub(super) async fn pass(
        self: Arc<Self>,
        client: Connection,
        peer: SocketAddr,
    ) -> std::io::Result<()> {
        let mut client = BufReader::new(client);
        let head = timeout(HEAD_PATIENCE, admitted_head(&self.access, &mut client));
        let Some(rest) = head.await?? else {
            return client
                .write_all(b"HTTP/1.1 403 Forbidden\r\nContent-Length: 0\r\n\r\n")
                .await;
        };
        let mut passage = self.peers.pass(peer, self.broker).await?;
        passage
            .broker
            .write_all(format!("GET {}{rest}", self.path).as_bytes())
            .await?;
        copy_bidirectional(&mut client, &mut passage.broker)
            .await
            .map(drop)
    }
}

/// Reads the head of a request. If it may come in, gives what follows its path.
pub(crate) async fn admitted_head(
    access: &Access,
    client: impl AsyncBufRead + Unpin,
) -> std::io::Result<Option<String>> {
    let (mut limited, mut head) = (client.take(MAX_HEAD_BYTES), String::new());
    while !head.ends_with("\r\n\r\n") && limited.read_line(&mut head).await? > 0 {}
    let rest = head.strip_prefix("GET /mqtt");
    let rest = rest.filter(|rest| rest.starts_with([' ', '?']) && admits(access, rest));
    Ok(rest.map(Into::into))
}

fn admits(access: &Access, head: &str) -> bool {
    let header = |wanted: &str| {
        let mut headers = head.lines().filter_map(|line| line.split_once(':'));
        headers
            .find(|(name, _)| name.eq_ignore_ascii_case(wanted))
            .map(|(_, value)| value.trim())
    };
    let trusted = |origin: &str| {
        let origin = origin
            .split_once("://")
            .map_or(origin, |(_, authority)| authority);
        // Some libraries give the broker itself as their origin.
        access.is_own(origin) || (Some(origin) == header("host") && access.answers_to(origin))
    };
    !access.accounts.is_empty() || header("origin").is_none_or(trusted)
}
