//! The way in to the embedded broker, whatever carries a client's packets.

use std::io;
use std::net::SocketAddr;
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, copy, copy_bidirectional};
use tokio::time::timeout;

use super::greeting::Greeting;
use super::old_clients::translate;
use super::peers::Peers;
use crate::mqtt::frame::split_length;
use crate::net::warn_of;

const GREETING_PATIENCE: Duration = Duration::from_secs(10);
/// Room for the longest id, will and login.
const MAX_GREETING_BYTES: usize = 512 << 10;

#[derive(Clone)]
pub(super) struct Entrance {
    pub(super) broker: SocketAddr,
    pub(super) peers: Peers,
}

impl Entrance {
    pub(super) async fn pass(
        self,
        mut client: impl AsyncRead + AsyncWrite + Unpin,
        peer: SocketAddr,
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
        let passage = self.peers.pass(peer, greeting.client_id, self.broker);
        let mut passage = passage.await?;
        let broker = &mut passage.broker;
        broker.write_all(&greeting.packet).await?;
        if !greeting.is_old {
            return copy_bidirectional(&mut client, broker).await.map(drop);
        }
        let ((mut from_client, to_client), (from_broker, mut to_broker)) =
            (tokio::io::split(client), broker.split());
        let inward = async {
            copy(&mut from_client, &mut to_broker).await?;
            to_broker.shutdown().await
        };
        let outward = translate(from_broker, to_client, greeting.is_oldest);
        tokio::try_join!(inward, outward).map(drop)
    }
}

/// Only its start, if it cannot be a CONNECT.
async fn first_packet(client: &mut (impl AsyncRead + Unpin)) -> io::Result<Vec<u8>> {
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
