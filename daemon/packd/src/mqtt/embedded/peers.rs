//! The clients that are connected. The broker sees each only as a connection from packd itself.

use std::collections::HashMap;
use std::io;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::net::TcpStream;

#[derive(Clone)]
pub(super) struct Peer {
    pub(super) address: SocketAddr,
    /// As the client wrote it.
    pub(super) client_id: String,
    /// The id that the broker knows it by, once it has logged in.
    pub(super) logged_in_as: Option<String>,
}

/// By the address that the broker sees.
#[derive(Clone, Default)]
pub(super) struct Peers(Arc<Mutex<HashMap<SocketAddr, Peer>>>);

/// One client's connection to the broker.
pub(super) struct Passage {
    pub(super) broker: TcpStream,
    seen_as: SocketAddr,
    peers: Peers,
}

impl Peers {
    pub(super) fn lock(&self) -> MutexGuard<'_, HashMap<SocketAddr, Peer>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) async fn pass(
        &self,
        address: SocketAddr,
        client_id: String,
        to: SocketAddr,
    ) -> io::Result<Passage> {
        let broker = TcpStream::connect(to).await?;
        broker.set_nodelay(true)?;
        let seen_as = broker.local_addr()?;
        let peer = Peer {
            address,
            client_id,
            logged_in_as: None,
        };
        self.lock().insert(seen_as, peer);
        Ok(Passage {
            broker,
            seen_as,
            peers: self.clone(),
        })
    }
}

impl Drop for Passage {
    fn drop(&mut self) {
        self.peers.lock().remove(&self.seen_as);
    }
}
