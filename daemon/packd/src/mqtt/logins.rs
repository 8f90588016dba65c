//! Who may use the embedded broker, once it has a password.

use std::net::SocketAddr;
use std::pin::Pin;

use mqtt5::broker::{AuthProvider, AuthResult};
use mqtt5::packet::connect::ConnectPacket;
use mqtt5::types::ReasonCode;

use crate::config::Login;

pub(super) const OWNER: &str = "owner";

type Answer<'a, T> = Pin<Box<dyn Future<Output = T> + Send + 'a>>;

pub(super) struct Logins {
    /// The daemon's own, made up for this run.
    pub(super) owner: Login,
    pub(super) owner_client_id: String,
    pub(super) guests: Login,
    pub(super) prefix: String,
}

impl AuthProvider for Logins {
    fn authenticate<'a>(
        &'a self,
        connect: &'a ConnectPacket,
        _: SocketAddr,
    ) -> Answer<'a, mqtt5::Result<AuthResult>> {
        let username = connect.username.as_deref().unwrap_or_default().as_bytes();
        let password = connect.password.as_deref().unwrap_or_default();
        let verdict = if self.owner.admits(username, password) {
            AuthResult::success_with_user(OWNER)
        } else if self.guests.admits(username, password)
            && connect.client_id != self.owner_client_id
        {
            AuthResult::success_with_user("guest")
        } else {
            AuthResult::fail(ReasonCode::BadUsernameOrPassword)
        };
        Box::pin(async { Ok(verdict) })
    }

    /// Under the prefix, a guest may publish only inputs, and the call by which a second daemon finds this one.
    fn authorize_publish<'a>(
        &'a self,
        _: &str,
        user: Option<&'a str>,
        topic: &'a str,
    ) -> Answer<'a, bool> {
        let own = topic
            .strip_prefix(&self.prefix)
            .and_then(|rest| rest.strip_prefix('/'));
        let is_open = |own: &str| {
            let levels: Vec<_> = own.split('/').collect();
            matches!(levels[..], [_, "in", ..] | ["_node", _, "call"])
        };
        Box::pin(async move { user == Some(OWNER) || own.is_none_or(is_open) })
    }

    fn authorize_subscribe<'a>(
        &'a self,
        _: &str,
        _: Option<&'a str>,
        _: &'a str,
    ) -> Answer<'a, bool> {
        Box::pin(async { true })
    }
}
