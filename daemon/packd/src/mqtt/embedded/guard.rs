//! The embedded broker's questions about each client, answered from the accounts.

use std::net::SocketAddr;
use std::pin::Pin;
use std::sync::Arc;

use formats::text::terminal::printable;
use mqtt5::broker::{AuthProvider, AuthResult};
use mqtt5::packet::connect::ConnectPacket;
use mqtt5::types::ReasonCode;
use subtle::ConstantTimeEq;

use super::greeting::id_ending;
use super::peers::{Peer, Peers};
use crate::accounts::{Account, Logins};
use crate::mqtt::Strays;
use crate::mqtt::session::ACCOUNT;
use crate::net::warn_of;

pub(super) const OWNER: &str = "owner";

type Answer<'a, T> = Pin<Box<dyn Future<Output = T> + Send + 'a>>;

pub(super) struct Guard {
    /// The daemon's own, made up for this run.
    pub(super) owner_password: String,
    pub(super) owner_client_id: String,
    pub(super) logins: Arc<Logins>,
    pub(super) peers: Peers,
    pub(super) prefix: String,
    /// What a dashboard sends to be told everything again.
    pub(super) dashboard_topics: Vec<String>,
    pub(super) strays: Strays,
}

impl Guard {
    async fn log_in(&self, connect: &ConnectPacket, seen_as: SocketAddr) -> AuthResult {
        let password = connect.password.as_deref().unwrap_or_default();
        if self.owner_password.as_bytes().ct_eq(password).into() {
            return AuthResult::success_with_user(OWNER);
        }
        let Some(peer) = self.peers.lock().get(&seen_as).cloned() else {
            warn_of(
                seen_as,
                "a login failed: this port is only for packd itself",
            );
            return AuthResult::fail(ReasonCode::NotAuthorized);
        };
        let (address, client_id) = (peer.address, peer.client_id);
        let mut account = None;
        if !self.logins.is_open() {
            let name = connect.username.as_deref().unwrap_or_default();
            if self.logins.check(name, password, address).await.is_none() {
                return AuthResult::fail(ReasonCode::BadUsernameOrPassword);
            }
            let is_own = connect.client_id.ends_with(&id_ending(name.as_bytes()));
            if client_id == self.owner_client_id || !(is_own || client_id.is_empty()) {
                let why =
                    format!("a login failed: the client id `{client_id}` is not for `{name}`");
                warn_of(address, &why);
                return AuthResult::fail(ReasonCode::NotAuthorized);
            }
            account = Some(name);
        }
        let mut peers = self.peers.lock();
        let is_namesake = |it: &&Peer| it.logged_in_as.as_ref() == Some(&connect.client_id);
        if let Some(Peer {
            address: earlier, ..
        }) = peers.values().find(is_namesake)
        {
            let why = format!(
                "the client id `{client_id}` is in use from {earlier}, whose connection now ends; each device needs its own"
            );
            warn_of(address, &why);
        }
        tracing::info!(account, client_id = printable(&client_id), from = %address, "logged in to the broker");
        if let Some(peer) = peers.get_mut(&seen_as) {
            peer.logged_in_as = Some(connect.client_id.clone());
        }
        account.map_or_else(AuthResult::success, |name| {
            AuthResult::success_with_user(format!("{ACCOUNT}{name}"))
        })
    }

    fn allows(
        &self,
        client_id: &str,
        user: Option<&str>,
        (verb, topic): (&str, &str),
        may: impl Fn(&Account) -> bool,
    ) -> bool {
        if self.logins.is_open() || user == Some(OWNER) {
            return true;
        }
        let name = user
            .and_then(|user| user.strip_prefix(ACCOUNT))
            .unwrap_or_default();
        if self.logins.account(name).is_some_and(may) {
            return true;
        }
        let is_client = |peer: &&Peer| peer.logged_in_as.as_deref() == Some(client_id);
        if let Some(peer) = self.peers.lock().values().find(is_client) {
            let why = format!("the account `{name}` may not {verb} {topic}");
            warn_of(peer.address, &why);
        }
        false
    }
}

impl AuthProvider for Guard {
    fn authenticate<'a>(
        &'a self,
        connect: &'a ConnectPacket,
        seen_as: SocketAddr,
    ) -> Answer<'a, mqtt5::Result<AuthResult>> {
        Box::pin(async move { Ok(self.log_in(connect, seen_as).await) })
    }

    fn authorize_publish<'a>(
        &'a self,
        client_id: &str,
        user: Option<&'a str>,
        topic: &'a str,
    ) -> Answer<'a, bool> {
        self.strays.note(topic);
        let allowed = self.allows(client_id, user, ("publish on", topic), |account| {
            account.may_publish(&self.prefix, topic)
                || (account.may_view() && self.dashboard_topics.iter().any(|own| own == topic))
        });
        Box::pin(std::future::ready(allowed))
    }

    fn authorize_subscribe<'a>(
        &'a self,
        client_id: &str,
        user: Option<&'a str>,
        filter: &'a str,
    ) -> Answer<'a, bool> {
        let allowed = self.allows(client_id, user, ("subscribe to", filter), |account| {
            account.may_subscribe(&self.prefix, filter)
        });
        Box::pin(std::future::ready(allowed))
    }
}
