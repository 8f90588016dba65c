//! Addresses as they are written in settings.

use std::fmt;
use std::net::{Ipv4Addr, SocketAddr};

use packers::Invalid;

use super::Port;

/// Where a broker is reached.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct BrokerAddress {
    /// A name, an IPv4 address, or an IPv6 address in brackets.
    pub(crate) host: String,
    pub(crate) port: u16,
}

impl BrokerAddress {
    pub(super) fn parse(url: &str) -> Result<Self, Invalid> {
        // The URL is never quoted back: it may hold a password.
        let refuse = |cause| Invalid::new("broker", cause);
        let authority = ["mqtt://", "tcp://"]
            .iter()
            .find_map(|scheme| url.trim().strip_prefix(scheme));
        let authority = authority
            .ok_or_else(|| refuse("must begin with mqtt://"))?
            .trim_end_matches('/');
        let (host, port) = match authority.rsplit_once(':') {
            _ if authority.contains('@') => {
                return Err(refuse("must not hold a user name or password"));
            }
            Some((host, port)) if !authority.ends_with(']') => {
                (host, port.parse().ok().filter(|&port| port > 0))
            }
            _ => (authority, Some(super::DEFAULT_LISTEN.port())),
        };
        let port = port.ok_or_else(|| refuse("its port must be from 1 to 65535"))?;
        if host.is_empty()
            || !host
                .chars()
                .all(|c| c.is_alphanumeric() || ".-_[]:".contains(c))
        {
            return Err(refuse("must be mqtt://HOST or mqtt://HOST:PORT"));
        }
        Ok(Self {
            host: host.into(),
            port,
        })
    }
}

impl From<SocketAddr> for BrokerAddress {
    /// The way to a listener of this process, which may be bound to every interface.
    fn from(bound: SocketAddr) -> Self {
        let host = match bound {
            SocketAddr::V4(v4) if v4.ip().is_unspecified() => "127.0.0.1".into(),
            SocketAddr::V6(v6) if v6.ip().is_unspecified() => "[::1]".into(),
            SocketAddr::V4(v4) => v4.ip().to_string(),
            SocketAddr::V6(v6) => format!("[{}]", v6.ip()),
        };
        Self {
            host,
            port: bound.port(),
        }
    }
}

impl fmt::Display for BrokerAddress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "mqtt://{}:{}", self.host, self.port)
    }
}

/// The setting of this name, which holds an address to listen on.
pub(super) struct Listen(pub(super) &'static str);

impl Listen {
    pub(super) fn parse(&self, text: &str) -> Result<SocketAddr, Invalid> {
        let text = text.trim();
        let local = || {
            Some(
                (
                    Ipv4Addr::LOCALHOST,
                    text.strip_prefix("localhost:")?.parse::<u16>().ok()?,
                )
                    .into(),
            )
        };
        text.parse().ok().or_else(local).ok_or_else(|| {
            Invalid::new(
                self.0,
                format!("must be an address and port such as 127.0.0.1:1883, not `{text}`"),
            )
        })
    }

    pub(super) fn optional(
        &self,
        text: Option<&str>,
        default: SocketAddr,
    ) -> Result<Port, Invalid> {
        match text {
            None => Ok(Port::IfFree(default)),
            Some("off") => Ok(Port::Off),
            Some(text) => self.parse(text).map(Port::Required),
        }
    }
}
