//! The way in to the embedded broker for TCP and TLS clients.

use std::io;
use std::net::SocketAddr;
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt, copy_bidirectional};
use tokio::time::timeout;

use super::greeting::{Greeting, split_length};
use super::peers::Peers;
use crate::net::{Connection, warn_of};

const GREETING_PATIENCE: Duration = Duration::from_secs(10);
/// Room for the longest id, will and login.
const MAX_GREETING_BYTES: usize = 512 << 10;

pub(super) async fn pass(
    mut client: Connection,
    peer: SocketAddr,
    broker: SocketAddr,
    peers: Peers,
) -> io::Result<()> {
    let packet = timeout(GREETING_PATIENCE, first_packet(&mut client)).await??;
    let Some(greeting) = Greeting::read(&packet) else {
        let why = match packet.first() {
            Some(0x16) => "began TLS on a port that has none",
            _ => "did not begin with a CONNECT of MQTT 3.1, 3.1.1 or 5",
        };
        warn_of(peer, &format!("a client was turned away: it {why}"));
        return Ok(());
    };
    let mut passage = peers.pass(peer, broker).await?;
    passage.broker.write_all(&greeting.packet).await?;
    if greeting.is_oldest {
        let mut answer = [0; 4];
        passage.broker.read_exact(&mut answer).await?;
        // MQTT 3.1 has no flag for a kept session.
        answer[2] = 0;
        client.write_all(&answer).await?;
    }
    copy_bidirectional(&mut client, &mut passage.broker)
        .await
        .map(drop)
}

/// Only its start, if it cannot be a CONNECT.
async fn first_packet(client: &mut Connection) -> io::Result<Vec<u8>> {
    let mut packet = vec![client.read_u8().await?];
    while packet[0] == 0x10 && packet.len() < 5 {
        packet.push(client.read_u8().await?);
        if let Some((length @ ..=MAX_GREETING_BYTES, _)) = split_length(&packet[1..]) {
            client.take(length as u64).read_to_end(&mut packet).await?;
            break;
        }
    }
    Ok(packet)
}
