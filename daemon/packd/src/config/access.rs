//! Passwords and certificates: packd's own for a broker, and those that it asks of others.

use std::fmt;
use std::net::{IpAddr, SocketAddr};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use packers::Invalid;
use serde::Deserialize;
use subtle::ConstantTimeEq;

use super::address::BrokerAddress;
use super::tls;
use formats::text::decode;

const MAX_PASSWORD_FILE_BYTES: usize = 1 << 20;
/// MQTT's own limit is 65,535.
const MAX_LOGIN_BYTES: usize = 16_384;

/// A user name and a password, which never shows in a log.
#[derive(Clone)]
pub(crate) struct Login {
    pub(crate) username: String,
    pub(crate) password: String,
}

impl fmt::Debug for Login {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Login({})", self.username)
    }
}

impl Login {
    pub(crate) fn admits(&self, username: &[u8], password: &[u8]) -> bool {
        (self.username.as_bytes().ct_eq(username) & self.password.as_bytes().ct_eq(password)).into()
    }

    fn read(
        username: Option<String>,
        password: Option<String>,
        file: Option<&Path>,
    ) -> Result<Option<Self>, Invalid> {
        let password = match (password, file) {
            (Some(_), Some(_)) => {
                return Err(Invalid::new(
                    "password",
                    "cannot be set beside `password_file`",
                ));
            }
            (_, Some(path)) => {
                let read = decode::read_unicode(path, MAX_PASSWORD_FILE_BYTES);
                let text = read.map_err(|why| Invalid::new("password_file", why.to_string()))?;
                Some(text.trim_end_matches(['\r', '\n']).to_owned())
            }
            (password, None) => password,
        };
        match (username, password) {
            (None, None) => Ok(None),
            (None, Some(_)) => Err(Invalid::new("username", "is needed with a password")),
            (Some(username), password) => match password.unwrap_or_default() {
                password if username.len() + password.len() > MAX_LOGIN_BYTES => Err(Invalid::new(
                    "password",
                    format!("is over the limit of {MAX_LOGIN_BYTES} bytes"),
                )),
                password => Ok(Some(Self { username, password })),
            },
        }
    }
}

/// Where a broker is, and how to get in.
#[derive(Debug, Clone)]
pub(crate) struct Endpoint {
    pub(crate) address: BrokerAddress,
    pub(crate) login: Option<Login>,
    pub(crate) tls: Option<Arc<rustls::ClientConfig>>,
}

/// `[mqtt]`: how packd joins an external broker.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct WrittenUplink {
    username: Option<String>,
    password: Option<String>,
    password_file: Option<PathBuf>,
    ca_file: Option<PathBuf>,
    cert_file: Option<PathBuf>,
    key_file: Option<PathBuf>,
}

impl WrittenUplink {
    pub(super) fn endpoint(self, address: BrokerAddress) -> Result<Endpoint, Invalid> {
        let identity = match (&self.cert_file, &self.key_file) {
            (Some(certificate), Some(key)) => Some([certificate.as_path(), key]),
            (None, None) => None,
            _ => return Err(Invalid::new("cert_file", "goes together with `key_file`")),
        };
        if !address.secure && (identity.is_some() || self.ca_file.is_some()) {
            let field = if identity.is_some() {
                "cert_file"
            } else {
                "ca_file"
            };
            return Err(Invalid::new(field, "needs a broker at mqtts://"));
        }
        Ok(Endpoint {
            tls: address
                .secure
                .then(|| tls::client(self.ca_file.as_deref(), identity))
                .transpose()?,
            login: Login::read(self.username, self.password, self.password_file.as_deref())?,
            address,
        })
    }
}

/// `[access]`: who may use the embedded broker and the page.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct WrittenAccess {
    username: Option<String>,
    password: Option<String>,
    password_file: Option<PathBuf>,
    allow_anonymous: bool,
    hosts: Vec<String>,
}

#[derive(Debug, Clone)]
pub(crate) struct Access {
    pub(crate) login: Option<Login>,
    allow_anonymous: bool,
    hosts: Vec<String>,
}

impl WrittenAccess {
    pub(super) fn check(self) -> Result<Access, Invalid> {
        let login = Login::read(self.username, self.password, self.password_file.as_deref())?;
        match &login {
            Some(login) if login.password.is_empty() => {
                Err(Invalid::new("password", "is missing or empty"))
            }
            Some(_) if self.allow_anonymous => Err(Invalid::new(
                "allow_anonymous",
                "cannot be set beside a password",
            )),
            _ => Ok(Access {
                login,
                allow_anonymous: self.allow_anonymous,
                hosts: self.hosts,
            }),
        }
    }
}

impl Access {
    /// Refuses to listen where other machines could get in with no password.
    pub(super) fn allow_listener(
        &self,
        setting: &str,
        address: Option<SocketAddr>,
    ) -> Result<(), Invalid> {
        match address.filter(|address| !address.ip().to_canonical().is_loopback()) {
            Some(open) if self.login.is_none() && !self.allow_anonymous => Err(Invalid::new(
                setting,
                format!(
                    "{open} is open to other machines; set access.username and a password, or access.allow_anonymous = true"
                ),
            )),
            _ => Ok(()),
        }
    }

    /// Whether `HOST[:PORT]` is this machine, or a name in the settings.
    pub(crate) fn is_own(&self, authority: &str) -> bool {
        let host = host_of(authority);
        host.parse::<IpAddr>()
            .is_ok_and(|address| address.is_loopback())
            || self
                .hosts
                .iter()
                .map(|own| host_of(own))
                .chain(["localhost"])
                .any(|own| own.eq_ignore_ascii_case(host))
    }

    /// Whether a request's `Host` can be believed. Any other name may be a stranger's, pointed here.
    pub(crate) fn answers_to(&self, authority: &str) -> bool {
        self.is_own(authority) || host_of(authority).parse::<IpAddr>().is_ok()
    }
}

fn host_of(authority: &str) -> &str {
    let host = authority
        .rsplit_once(':')
        .filter(|(_, port)| port.parse::<u16>().is_ok());
    host.map_or(authority, |(host, _)| host)
        .trim_matches(['[', ']'])
}
