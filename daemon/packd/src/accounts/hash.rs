//! Password hashes: PBKDF2 with SHA-512, written as Mosquitto's password file has them.

use std::fmt;
use std::num::NonZeroU32;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ring::pbkdf2::{self, PBKDF2_HMAC_SHA512};

const ROUNDS: NonZeroU32 = NonZeroU32::new(210_000).unwrap();
/// More would let one login hold a core for many seconds.
const MAX_ROUNDS: u32 = 5_000_000;
const HASH_BYTES: usize = 64;

#[derive(Clone)]
pub(crate) struct PasswordHash {
    rounds: NonZeroU32,
    salt: Vec<u8>,
    hash: [u8; HASH_BYTES],
}

impl PasswordHash {
    pub(crate) fn new(password: &[u8]) -> Result<Self, getrandom::Error> {
        let (mut salt, mut hash) = (vec![0; 12], [0; HASH_BYTES]);
        getrandom::fill(&mut salt)?;
        pbkdf2::derive(PBKDF2_HMAC_SHA512, ROUNDS, &salt, password, &mut hash);
        Ok(Self {
            rounds: ROUNDS,
            salt,
            hash,
        })
    }

    /// Reads `$7$ROUNDS$SALT$HASH`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let ["", "7", rounds, salt, hash] = text.trim().split('$').collect::<Vec<_>>()[..] else {
            return None;
        };
        Some(Self {
            rounds: NonZeroU32::new(rounds.parse().ok().filter(|&it| it <= MAX_ROUNDS)?)?,
            salt: STANDARD.decode(salt).ok()?,
            hash: STANDARD.decode(hash).ok()?.try_into().ok()?,
        })
    }

    pub(crate) fn admits(&self, password: &[u8]) -> bool {
        let Self { rounds, salt, hash } = self;
        pbkdf2::verify(PBKDF2_HMAC_SHA512, *rounds, salt, password, hash).is_ok()
    }
}

impl fmt::Display for PasswordHash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (salt, hash) = (STANDARD.encode(&self.salt), STANDARD.encode(self.hash));
        write!(f, "$7${}${salt}${hash}", self.rounds)
    }
}
