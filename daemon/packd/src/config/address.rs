//! Addresses as they are written in settings.

use std::fmt;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};

use anyhow::anyhow;
use packers::Invalid;

const DEFAULT_TLS_PORT: u16 = 8883;

/// Where a broker is reached.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct BrokerAddress {
    /// A name, an IPv4 address, or an IPv6 address in brackets.
    pub(crate) host: String,
    pub(crate) port: u16,
    /// Whether it speaks TLS.
    pub(crate) secure: bool,
}

impl BrokerAddress {
    pub(super) fn parse(url: &str) -> Result<Self, Invalid> {
        // The URL is never quoted back: it may hold a password.
        let refuse = |cause| Invalid::new("broker", cause);
        let (secure, authority) = match url.trim().trim_end_matches('/').split_once("://") {
            Some(("mqtt" | "tcp", authority)) => (false, authority),
            Some(("mqtts" | "ssl", authority)) => (true, authority),
            _ => return Err(refuse("must begin with mqtt:// or mqtts://")),
        };
        let (host, port) = match authority.rsplit_once(':') {
            _ if authority.contains('@') => {
                return Err(refuse(
                    "must not hold a user name or password; set mqtt.username and mqtt.password_file",
                ));
            }
            Some((host, port)) if !authority.ends_with(']') => {
                (host, port.parse().ok().filter(|&port| port > 0))
            }
            _ => (
                authority,
                Some(if secure {
                    DEFAULT_TLS_PORT
                } else {
                    super::DEFAULT_LISTEN.port()
                }),
            ),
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
            secure,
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
            secure: false,
        }
    }
}

impl fmt::Display for BrokerAddress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}://{}:{}",
            if self.secure { "mqtts" } else { "mqtt" },
            self.host,
            self.port
        )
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
                    text.trim_start_matches("localhost")
                        .trim_start_matches(':')
                        .parse::<u16>()
                        .ok()?,
                )
                    .into(),
            )
        };
        text.parse().ok().or_else(local).ok_or_else(|| {
            Invalid::new(
                self.0,
                format!(
                    "must be a port, or an address and port such as 127.0.0.1:1883, not `{text}`"
                ),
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

/// A listener that the daemon can work without.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Port {
    /// The usual address, if it is free.
    IfFree(SocketAddr),
    Required(SocketAddr),
    Off,
}

impl Port {
    pub(crate) fn address(self) -> Option<SocketAddr> {
        match self {
            Self::IfFree(address) | Self::Required(address) => Some(address),
            Self::Off => None,
        }
    }

    /// The listener of this setting, ready for tokio.
    pub(crate) fn bind(self, setting: &str) -> anyhow::Result<Option<TcpListener>> {
        let Some(address) = self.address() else {
            return Ok(None);
        };
        let remedy = match setting {
            "listen" => {
                "; --listen chooses another port, and --broker uses a broker that is there already"
                    .to_owned()
            }
            "http" | "modbus" => format!("; --{setting} chooses another port"),
            _ => format!("; the setting `{setting}` chooses another port"),
        };
        match TcpListener::bind(address)
            .map_err(|why| anyhow!("{setting}: cannot listen on {address}: {why}{remedy}"))
        {
            Ok(listener) => Ok(listener.set_nonblocking(true).map(|()| Some(listener))?),
            Err(why) if matches!(self, Self::IfFree(_)) => {
                tracing::warn!("{why:#}; carrying on without it");
                Ok(None)
            }
            Err(why) => Err(why),
        }
    }
}
