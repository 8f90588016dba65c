//! A TCP or TLS connection to a broker.

use std::sync::Arc;

use rustls::pki_types::ServerName;
use tokio::net::TcpStream;
use tokio_rustls::TlsConnector;

use crate::config::Endpoint;
use crate::net::Socket;

impl Endpoint {
    pub(super) async fn open(&self) -> anyhow::Result<Box<dyn Socket>> {
        let host = self.address.host.trim_matches(['[', ']']);
        let socket = TcpStream::connect((host, self.address.port)).await?;
        socket.set_nodelay(true)?;
        // The kernel would take megabytes at once, which hides whether they move.
        #[cfg(target_os = "linux")]
        let _ = socket2::SockRef::from(&socket).set_tcp_notsent_lowat(16 << 10);
        let Some(tls) = &self.tls else {
            return Ok(Box::new(socket));
        };
        let name = ServerName::try_from(host.to_owned())?;
        let secured = TlsConnector::from(Arc::clone(tls)).connect(name, socket);
        Ok(Box::new(secured.await?))
    }
}
