//! Where a broker is, and how to get in.

use std::sync::Arc;

use rumqttc::v5::MqttOptions;
use rumqttc::{NetworkOptions, TlsConfiguration, Transport};

use crate::config::{BrokerAddress, Login};

#[derive(Debug, Clone)]
pub(crate) struct Endpoint {
    pub(crate) address: BrokerAddress,
    pub(crate) login: Option<Login>,
    pub(crate) tls: Option<Arc<rustls::ClientConfig>>,
}

impl Endpoint {
    pub(super) fn options(&self, client_id: &str) -> MqttOptions {
        let mut network = NetworkOptions::new();
        network.set_tcp_nodelay(true);
        let mut client = MqttOptions::new(client_id, &self.address.host, self.address.port);
        client.set_network_options(network);
        if let Some(Login { username, password }) = &self.login {
            client.set_credentials(username, password);
        }
        if let Some(tls) = &self.tls {
            client.set_transport(Transport::Tls(TlsConfiguration::Rustls(Arc::clone(tls))));
        }
        client
    }
}
