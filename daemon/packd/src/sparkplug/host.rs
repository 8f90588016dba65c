//! The primary host, without which the node publishes nothing.

use serde::Deserialize;

/// What a host retains on `spBv1.0/STATE/ID`.
#[derive(Deserialize)]
struct State {
    online: bool,
    /// When the connection that it speaks of began.
    timestamp: u64,
}

#[derive(Default)]
pub(super) struct Host {
    pub(super) online_since: Option<u64>,
}

impl Host {
    pub(super) fn is_online(&self) -> bool {
        self.online_since.is_some()
    }

    /// The will of an earlier connection can come after a later one's `online`, and is ignored.
    pub(super) fn hear(&mut self, payload: &[u8]) {
        match serde_json::from_slice::<State>(payload) {
            Ok(state) if Some(state.timestamp) < self.online_since => {}
            Ok(state) => self.online_since = state.online.then_some(state.timestamp),
            Err(why) => {
                let why = format!("the primary host's STATE is not that of Sparkplug 3.0: {why}");
                crate::net::warn_within_limit(None, &why);
            }
        }
    }
}
