//! Trying what packd needs of a broker, on a topic that no cell listens to.

use std::time::Duration;

use anyhow::Context;
use tokio::time::timeout;

use super::client::Client;
use super::older;
use super::wire::Greeting;
use crate::config::{Config, Endpoint};

const ECHO_PATIENCE: Duration = Duration::from_secs(2);
const LARGE_BYTES: usize = 1 << 20;

/// One thing that was tried.
pub(crate) struct Finding {
    pub(crate) what: &'static str,
    /// Why it failed, and what packd loses by that.
    pub(crate) lack: Option<String>,
    /// Whether packd cannot run without it.
    pub(crate) is_needed: bool,
}

struct Trial<'a> {
    broker: &'a Endpoint,
    client_id: String,
    topic: String,
}

/// Fails only if no connection can be made.
pub(crate) async fn check_broker(
    broker: &Endpoint,
    config: &Config,
) -> anyhow::Result<Vec<Finding>> {
    let (prefix, run) = (&config.plant.prefix, fastrand::u32(..));
    let trial = Trial {
        broker,
        client_id: format!("{}-{}-{run:08x}", prefix.replace('/', "-"), config.name),
        topic: format!("{}/check/{run:08x}", config.node_topic()),
    };
    let first = trial.connect("", false).await?;
    let (is_old, limit) = (first.wire.is_old, first.wire.packet_limit);
    first.close().await;
    let version = match is_old {
        true => Err(anyhow::anyhow!("it speaks only 3.1.1")),
        false => Ok(()),
    };
    let size = match limit.filter(|&bytes| bytes <= LARGE_BYTES) {
        Some(bytes) => Err(anyhow::anyhow!("its limit is {bytes} bytes")),
        None => trial.echo(&trial.topic, LARGE_BYTES).await,
    };
    let optional = |what, outcome: anyhow::Result<()>, loss: &str| Finding {
        what,
        lack: outcome.err().map(|why| format!("{why:#}, so {loss}")),
        is_needed: false,
    };
    let needed = |what, outcome: anyhow::Result<()>| Finding {
        what,
        lack: outcome.err().map(|why| format!("{why:#}")),
        is_needed: true,
    };
    Ok(vec![
        needed("messages at QoS 1", trial.echo(&trial.topic, 1).await),
        needed("subscriptions to the cells", trial.cells(config).await),
        optional("MQTT 5", version, older::LOSSES),
        optional(
            "kept sessions",
            trial.session().await,
            "a message that is sent while packd is away is lost, unless its sender repeats it",
        ),
        optional(
            "retained messages",
            trial.retained().await,
            "a dashboard sees a state only when it changes",
        ),
        optional(
            "shared subscriptions",
            trial
                .echo(&format!("$share/check/{}", trial.topic), 1)
                .await,
            "a job cell cannot be `shared`",
        ),
        optional(
            "messages of 1 MiB",
            size,
            "large results must be fetched in parts; if the broker does not announce its limit, set mqtt.max_packet_size",
        ),
    ])
}

impl Trial<'_> {
    /// Each trial has its own connection, since a broker may refuse by hanging up.
    async fn connect(&self, suffix: &str, keep_session: bool) -> anyhow::Result<Client> {
        let greeting = Greeting {
            client_id: format!("{}{suffix}", self.client_id),
            keep_session,
            ..Greeting::default()
        };
        Client::open(self.broker, greeting).await
    }

    async fn expect(&self, mut client: Client) -> anyhow::Result<()> {
        let heard = timeout(ECHO_PATIENCE, client.receive()).await;
        client.close().await;
        heard.ok().context("the message did not come")?.map(drop)
    }

    async fn echo(&self, filter: &str, bytes: usize) -> anyhow::Result<()> {
        let mut client = self.connect("", false).await?;
        client.subscribe(filter).await?;
        client
            .publish(&self.topic, vec![b' '; bytes], false)
            .await?;
        self.expect(client).await
    }

    async fn cells(&self, config: &Config) -> anyhow::Result<()> {
        let mut client = self.connect("", false).await?;
        for cell in config.plant.cells.keys() {
            let inputs = format!("{}/{cell}/in/#", config.plant.prefix);
            client.subscribe(&inputs).await?;
        }
        client.close().await;
        Ok(())
    }

    async fn session(&self) -> anyhow::Result<()> {
        let tried = async {
            let mut absent = self.connect("k", true).await?;
            absent.subscribe(&self.topic).await?;
            absent.close().await;
            let mut sender = self.connect("", false).await?;
            sender.publish(&self.topic, vec![b' '], false).await?;
            sender.close().await;
            self.expect(self.connect("k", true).await?).await
        };
        let outcome = tried.await;
        // A clean connection removes the session.
        self.connect("k", false).await?.close().await;
        outcome
    }

    async fn retained(&self) -> anyhow::Result<()> {
        let mut sender = self.connect("", false).await?;
        anyhow::ensure!(sender.wire.retains, "it says that it keeps none");
        sender.publish(&self.topic, vec![b' '], true).await?;
        let tried = async {
            let mut reader = self.connect("r", false).await?;
            reader.subscribe(&self.topic).await?;
            self.expect(reader).await
        };
        let outcome = tried.await;
        sender.publish(&self.topic, Vec::new(), true).await?;
        sender.close().await;
        outcome
    }
}
