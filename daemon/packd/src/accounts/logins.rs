//! Checking a user name and a password.

use std::collections::HashMap;
use std::net::SocketAddr;
use std::sync::{Arc, OnceLock};

use ring::hmac;
use subtle::ConstantTimeEq;
use tokio::sync::{Semaphore, oneshot};

use super::hash::PasswordHash;
use super::rights::{Account, Secret};
use crate::net::warn_of;
use crate::process::priority;

pub(crate) struct Logins {
    /// Each with a quick hash of its password once that has been given, since a browser sends it with every request.
    accounts: HashMap<String, (Arc<Account>, OnceLock<hmac::Tag>)>,
    key: hmac::Key,
    /// One slow hash is computed at a time.
    turn: Arc<Semaphore>,
}

impl Logins {
    pub(crate) fn new(accounts: &[Account]) -> Result<Self, getrandom::Error> {
        let mut key = [0; 32];
        getrandom::fill(&mut key)?;
        let entry = |it: &Account| (it.name.clone(), (Arc::new(it.clone()), OnceLock::new()));
        Ok(Self {
            accounts: accounts.iter().map(entry).collect(),
            key: hmac::Key::new(hmac::HMAC_SHA256, &key),
            turn: Semaphore::new(1).into(),
        })
    }

    /// Whether there are no accounts, so that everybody may do everything.
    pub(crate) fn is_open(&self) -> bool {
        self.accounts.is_empty()
    }

    pub(crate) fn account(&self, name: &str) -> Option<&Account> {
        Some(&self.accounts.get(name)?.0)
    }

    /// The account, if the password is its own. A failure is logged.
    pub(crate) async fn check(
        &self,
        name: &str,
        password: &[u8],
        peer: SocketAddr,
    ) -> Option<Arc<Account>> {
        let Some((account, known)) = self.accounts.get(name) else {
            // The name is left out, since people type their password there.
            warn_of(peer, "a login failed: there is no such account");
            return None;
        };
        let is_right = match (&account.secret, known.get()) {
            (Secret::Plain(own), _) => own.as_bytes().ct_eq(password).into(),
            (_, Some(tag)) if hmac::verify(&self.key, password, tag.as_ref()).is_ok() => true,
            // A wrong guess stays slow.
            (Secret::Hashed(hash), _) => self.admits(hash.clone(), password.into()).await,
        };
        if !is_right {
            warn_of(
                peer,
                &format!("a login failed: wrong password for `{name}`"),
            );
            return None;
        }
        known.get_or_init(|| hmac::sign(&self.key, password));
        Some(Arc::clone(account))
    }

    async fn admits(&self, hash: PasswordHash, password: Vec<u8>) -> bool {
        let turn = Arc::clone(&self.turn).acquire_owned().await;
        let (tell, told) = oneshot::channel();
        let _ = std::thread::Builder::new().spawn(move || {
            priority::give_way(priority::WEB);
            let _ = tell.send(hash.admits(&password));
            drop(turn);
        });
        told.await.unwrap_or(false)
    }
}
