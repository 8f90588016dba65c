//! Accepting connections: so many at most, with TLS if it is set, and none that stays idle.

use std::io;
use std::net::SocketAddr;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use rustls::ServerConfig;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc};
use tokio::time::{Instant, Sleep, sleep, timeout};
use tokio_rustls::TlsAcceptor;

const HANDSHAKE_PATIENCE: Duration = Duration::from_secs(10);
pub(crate) const ACCEPT_AGAIN_AFTER: Duration = Duration::from_millis(100);

pub(crate) trait Socket: AsyncRead + AsyncWrite + Send + Sync + Unpin {}

impl<T: AsyncRead + AsyncWrite + Send + Sync + Unpin> Socket for T {}

/// The terms on which one port takes connections.
#[derive(Clone)]
pub(crate) struct Terms {
    room: Arc<Semaphore>,
    /// A connection on which nothing has moved for this long is closed.
    idle_limit: Duration,
    tls: Option<Arc<ServerConfig>>,
}

pub(crate) struct Connection {
    stream: Box<dyn Socket>,
    idle_limit: Duration,
    idle: Pin<Box<Sleep>>,
    _place: OwnedSemaphorePermit,
}

impl Terms {
    /// The limit keeps clients from using up the files that the database needs.
    pub(crate) fn new(most: usize, idle_limit: Duration, tls: Option<Arc<ServerConfig>>) -> Self {
        Self {
            room: Semaphore::new(most).into(),
            idle_limit,
            tls,
        }
    }

    pub(crate) async fn take(&self, stream: TcpStream) -> io::Result<Connection> {
        let place = Arc::clone(&self.room).try_acquire_owned();
        let place = place.map_err(|_| io::Error::other("the port has too many connections"))?;
        stream.set_nodelay(true)?;
        let stream: Box<dyn Socket> = match self.tls.clone().map(TlsAcceptor::from) {
            Some(tls) => Box::new(timeout(HANDSHAKE_PATIENCE, tls.accept(stream)).await??),
            None => Box::new(stream),
        };
        Ok(Connection {
            stream,
            idle_limit: self.idle_limit,
            idle: Box::pin(sleep(self.idle_limit)),
            _place: place,
        })
    }

    /// Accepts in the background, so that one slow handshake delays no other.
    pub(crate) fn accept(self, listener: TcpListener) -> mpsc::Receiver<(Connection, SocketAddr)> {
        let (sender, connections) = mpsc::channel(1);
        tokio::spawn(async move {
            while !sender.is_closed() {
                let Ok((stream, peer)) = listener.accept().await else {
                    sleep(ACCEPT_AGAIN_AFTER).await;
                    continue;
                };
                let (terms, sender) = (self.clone(), sender.clone());
                tokio::spawn(async move {
                    match terms.take(stream).await {
                        Ok(connection) => _ = sender.send((connection, peer)).await,
                        Err(why) => warn_of(peer, &format!("a connection was refused: {why}")),
                    }
                });
            }
        });
        connections
    }
}

/// Logs a client's fault, up to a number in each minute, so that a client cannot fill the log.
pub(crate) fn warn_of(peer: SocketAddr, message: &str) {
    warn_within_limit(Some(peer), message);
}

/// The same for a client whose address may be unknown.
pub(crate) fn warn_within_limit(peer: Option<SocketAddr>, message: &str) {
    const MOST_A_MINUTE: u32 = 120;
    static LOGGED: std::sync::Mutex<Option<(Instant, u32)>> = std::sync::Mutex::new(None);
    let Ok(mut logged) = LOGGED.lock() else {
        return;
    };
    logged.take_if(|(since, _)| since.elapsed().as_secs() >= 60);
    let (_, count) = logged.get_or_insert((Instant::now(), 0));
    *count = count.saturating_add(1);
    if *count <= MOST_A_MINUTE {
        let message = formats::text::terminal::printable(message);
        tracing::warn!(from = peer.map(tracing::field::display), "{message:.400}");
    }
    if *count == MOST_A_MINUTE {
        tracing::warn!("more of the clients' faults are not logged for up to a minute");
    }
}

impl Connection {
    fn unless_idle<T>(
        &mut self,
        polled: Poll<io::Result<T>>,
        context: &mut Context,
    ) -> Poll<io::Result<T>> {
        if polled.is_ready() {
            self.idle.as_mut().reset(Instant::now() + self.idle_limit);
            return polled;
        }
        self.idle
            .as_mut()
            .poll(context)
            .map(|()| Err(io::ErrorKind::TimedOut.into()))
    }
}

impl AsyncRead for Connection {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        buffer: &mut ReadBuf,
    ) -> Poll<io::Result<()>> {
        let polled = Pin::new(&mut self.stream).poll_read(context, buffer);
        self.unless_idle(polled, context)
    }
}

impl AsyncWrite for Connection {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let polled = Pin::new(&mut self.stream).poll_write(context, bytes);
        self.unless_idle(polled, context)
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}
