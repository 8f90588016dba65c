//! The embedded broker's WebSocket listener.
//!
//! A browser lets any site open a WebSocket to this machine, so a request's `Origin` is checked first.

use std::io::Cursor;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use mqtt5::broker::websocket_server::{WebSocketServerConfig, accept_websocket_connection};
use tokio::io::{AsyncBufRead, AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::time::timeout;

use super::entrance::Entrance;
use crate::config::Access;
use crate::net::Connection;

const MAX_HEAD_BYTES: u64 = 16 << 10;
const HEAD_PATIENCE: Duration = Duration::from_secs(10);

pub(super) async fn pass(
    client: Connection,
    peer: SocketAddr,
    access: Arc<Access>,
    entrance: Entrance,
) -> std::io::Result<()> {
    let (reader, mut writer) = tokio::io::split(client);
    let mut reader = BufReader::new(reader);
    let Some(rest) = timeout(HEAD_PATIENCE, admitted_head(&access, &mut reader)).await?? else {
        return writer
            .write_all(b"HTTP/1.1 403 Forbidden\r\nContent-Length: 0\r\n\r\n")
            .await;
    };
    let request = Cursor::new(format!("GET /mqtt{rest}")).chain(reader);
    let (client, settings) = (
        tokio::io::join(request, writer),
        WebSocketServerConfig::new(),
    );
    let upgrade = accept_websocket_connection(client, &settings, peer);
    let client = timeout(HEAD_PATIENCE, upgrade).await?;
    entrance
        .pass(client.map_err(std::io::Error::other)?, peer)
        .await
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
