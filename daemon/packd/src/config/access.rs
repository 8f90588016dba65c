//! Passwords and certificates: packd's own for a broker, and those that it asks of others.

use std::collections::BTreeMap;
use std::fmt;
use std::net::{IpAddr, SocketAddr};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use packers::Invalid;
use plant::{Settings, check_range};
use serde::Deserialize;

use super::accounts::WrittenAccount;
use super::address::BrokerAddress;
use super::tls;
use crate::accounts::{Account, Role, Secret};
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
    /// For a broker that does not announce its limit.
    pub(crate) max_packet_size: Option<u32>,
    /// The daemon's client ids and shared group end in a code that is made from the password.
    pub(crate) private_ids: bool,
    /// It refused MQTT 5 when it was last asked.
    pub(crate) was_old: Arc<AtomicBool>,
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
    max_packet_size: Option<u32>,
    private_ids: bool,
}

impl WrittenUplink {
    pub(super) fn endpoint(self, address: BrokerAddress) -> Result<Endpoint, Invalid> {
        let identity = identity(&self.cert_file, &self.key_file)?;
        check_range(
            "max_packet_size",
            self.max_packet_size.unwrap_or(u32::MAX),
            1024..=u32::MAX,
        )?;
        if !address.secure && (identity.is_some() || self.ca_file.is_some()) {
            let field = if identity.is_some() {
                "cert_file"
            } else {
                "ca_file"
            };
            return Err(Invalid::new(field, "needs a broker at mqtts://"));
        }
        let login = Login::read(self.username, self.password, self.password_file.as_deref())?;
        if self.private_ids && login.as_ref().is_none_or(|it| it.password.is_empty()) {
            let cause = "needs a password, from which the ids are made";
            return Err(Invalid::new("private_ids", cause));
        }
        Ok(Endpoint {
            tls: address
                .secure
                .then(|| tls::client(self.ca_file.as_deref(), identity))
                .transpose()?,
            login,
            private_ids: self.private_ids,
            max_packet_size: self.max_packet_size,
            was_old: Arc::default(),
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
    accounts: BTreeMap<String, WrittenAccount>,
    cert_file: Option<PathBuf>,
    key_file: Option<PathBuf>,
    allow_anonymous: bool,
    hosts: Vec<String>,
}

#[derive(Debug, Clone)]
pub(crate) struct Access {
    pub(crate) accounts: Vec<Account>,
    /// For the page, the WebSocket listener and `listen_tls`.
    pub(crate) tls: Option<Arc<rustls::ServerConfig>>,
    allow_anonymous: bool,
    hosts: Vec<String>,
}

impl WrittenAccess {
    pub(super) fn check(self, plant: &Settings) -> Result<Access, Invalid> {
        let mut accounts = Vec::new();
        let login = Login::read(self.username, self.password, self.password_file.as_deref())?;
        if let Some(Login { username, password }) = login {
            if password.is_empty() {
                return Err(Invalid::new("password", "is missing or empty"));
            }
            if self.accounts.contains_key(&username) {
                return Err(Invalid::new("username", "is also one of the `accounts`"));
            }
            accounts.push(Account {
                name: username,
                secret: Secret::Plain(password),
                roles: vec![Role::Shared],
                cells: Vec::new(),
                sources: Vec::new(),
                topics: Vec::new(),
            });
        }
        for (name, written) in self.accounts {
            let field = format!("accounts.{name}");
            accounts.push(
                written
                    .check(name, plant)
                    .map_err(|why| why.within(&field))?,
            );
        }
        if self.allow_anonymous && !accounts.is_empty() {
            let cause = "cannot be set beside a password";
            return Err(Invalid::new("allow_anonymous", cause));
        }
        Ok(Access {
            accounts,
            tls: identity(&self.cert_file, &self.key_file)?
                .map(tls::server)
                .transpose()?,
            allow_anonymous: self.allow_anonymous,
            hosts: self.hosts,
        })
    }
}

fn identity<'a>(
    certificate: &'a Option<PathBuf>,
    key: &'a Option<PathBuf>,
) -> Result<Option<[&'a Path; 2]>, Invalid> {
    match (certificate, key) {
        (Some(certificate), Some(key)) => Ok(Some([certificate, key])),
        (None, None) => Ok(None),
        _ => Err(Invalid::new("cert_file", "goes together with `key_file`")),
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
            Some(open) if self.accounts.is_empty() && !self.allow_anonymous => Err(Invalid::new(
                setting,
                format!(
                    "{open} is open to other machines; set access.accounts, access.username and a password, or access.allow_anonymous = true"
                ),
            )),
            _ => Ok(()),
        }
    }

    /// The start of the page's address.
    pub(crate) fn scheme(&self) -> &'static str {
        if self.tls.is_some() { "https" } else { "http" }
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
