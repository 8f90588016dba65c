//! TLS to an external broker, and on packd's own ports.

use std::path::Path;
use std::sync::Arc;

use packers::Invalid;
use rustls::crypto::CryptoProvider;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::{ClientConfig, RootCertStore, ServerConfig};

use formats::text::decode;

const MAX_FILE_BYTES: usize = 4 << 20;

/// Trusts `authorities`, or else the system's. `identity` is a certificate and its key.
pub(crate) fn client(
    authorities: Option<&Path>,
    identity: Option<[&Path; 2]>,
) -> Result<Arc<ClientConfig>, Invalid> {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(match authorities {
        Some(path) => certificates("ca_file", path)?,
        None => rustls_native_certs::load_native_certs().certs,
    });
    if roots.is_empty() {
        return Err(Invalid::new(
            "ca_file",
            "must hold the certificate of an authority to trust",
        ));
    }
    let builder = ClientConfig::builder_with_provider(provider())
        .with_safe_default_protocol_versions()
        .map_err(|why| Invalid::new("ca_file", why.to_string()))?
        .with_root_certificates(roots);
    let Some([certificate, key]) = identity else {
        return Ok(builder.with_no_client_auth().into());
    };
    let key = private_key(key)?;
    let config = builder.with_client_auth_cert(certificates("cert_file", certificate)?, key);
    config.map(Arc::new).map_err(mismatch)
}

pub(crate) fn server([certificate, key]: [&Path; 2]) -> Result<Arc<ServerConfig>, Invalid> {
    let builder = ServerConfig::builder_with_provider(provider())
        .with_safe_default_protocol_versions()
        .map_err(|why| Invalid::new("cert_file", why.to_string()))?
        .with_no_client_auth();
    let config =
        builder.with_single_cert(certificates("cert_file", certificate)?, private_key(key)?);
    config.map(Arc::new).map_err(mismatch)
}

/// Named, since rustls panics if it has to choose between two.
#[allow(
    deprecated,
    reason = "the embedded broker brings ring already; it only lacks post-quantum key exchange"
)]
fn provider() -> Arc<CryptoProvider> {
    rustls::crypto::ring::default_provider().into()
}

fn mismatch(why: rustls::Error) -> Invalid {
    Invalid::new("key_file", format!("does not suit the certificate: {why}"))
}

fn private_key(path: &Path) -> Result<PrivateKeyDer<'static>, Invalid> {
    // The cause is not quoted, since it may hold a line of the key.
    let cause = "must hold a private key as PEM, with no passphrase";
    PrivateKeyDer::from_pem_slice(pem("key_file", path)?.as_bytes())
        .map_err(|_| Invalid::new("key_file", cause))
}

fn pem(setting: &str, path: &Path) -> Result<String, Invalid> {
    decode::read_unicode(path, MAX_FILE_BYTES).map_err(|why| Invalid::new(setting, why.to_string()))
}

fn certificates(setting: &str, path: &Path) -> Result<Vec<CertificateDer<'static>>, Invalid> {
    let found: Result<Vec<_>, _> =
        CertificateDer::pem_slice_iter(pem(setting, path)?.as_bytes()).collect();
    found
        .ok()
        .filter(|found| !found.is_empty())
        .ok_or_else(|| Invalid::new(setting, "must hold certificates as PEM"))
}
