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
    root: String,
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
        root: format!("{}/check/{run:08x}", config.node_topic()),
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
        None => trial.echo("", "large", LARGE_BYTES).await,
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
    let retained = trial.retained("retained/exact", "retained/exact").await;
    let by_wildcard = match &retained {
        Ok(()) => trial.retained("+/wildcard", "retained/wildcard").await,
        Err(_) => Err(anyhow::anyhow!("it sends none to any subscription")),
    };
    let mut names = config.plant.cells.keys().chain([prefix, &config.name]);
    let dots = Finding {
        is_needed: names.any(|name| name.contains('.')),
        ..optional(
            "topics with a dot",
            trial.echo("", "v1.0", 1).await,
            "the prefix and the names may have none, and Sparkplug B works only if the broker makes an exception for it",
        )
    };
    let mut findings = vec![
        needed("messages at QoS 1", trial.echo("", "small", 1).await),
        needed("subscriptions to the cells", trial.cells(config).await),
        optional("MQTT 5", version, older::LOSSES),
        optional(
            "kept sessions",
            trial.session().await,
            "a message that is sent while packd is away is lost, unless its sender repeats it",
        ),
        optional(
            "retained messages",
            retained,
            "a dashboard sees a state only when it changes",
        ),
        optional(
            "retained messages to a wildcard",
            by_wildcard,
            "each connection takes 3 s longer while packd listens for a second daemon, and a dashboard must name each state's topic in full",
        ),
        dots,
        optional(
            "shared subscriptions",
            trial.echo("$share/check/", "shared", 1).await,
            "a job cell cannot be `shared`",
        ),
        optional(
            "messages of 1 MiB",
            size,
            "large results must be fetched in parts; if the broker does not announce its limit, set mqtt.max_packet_size",
        ),
    ];
    if let Some(commands) = config.sparkplug_topic("NCMD") {
        // An empty command, to a node that does not exist.
        let topic = format!("{commands}-check-{run:08x}");
        let outcome = trial.echo_on(&topic, &topic, 0).await;
        findings.push(needed("Sparkplug B topics", outcome));
    }
    Ok(findings)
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

    async fn expect(&self, mut client: Client, topic: &str) -> anyhow::Result<()> {
        // Some brokers also send the retained messages of other topics.
        let own = async {
            loop {
                let (heard, _) = client.receive().await?;
                if heard.replace('.', "/") == topic.replace('.', "/") {
                    return anyhow::Ok(heard);
                }
            }
        };
        let heard = timeout(ECHO_PATIENCE, own).await;
        client.close().await;
        let heard = heard.ok().context("the message did not come")??;
        anyhow::ensure!(heard == topic, "it turns a dot into a slash");
        Ok(())
    }

    /// Each trial has its own topic: RabbitMQ refuses a message while a subscriber is leaving.
    fn topic(&self, leaf: &str) -> String {
        format!("{}/{leaf}", self.root)
    }

    async fn echo(&self, group: &str, leaf: &str, bytes: usize) -> anyhow::Result<()> {
        let topic = self.topic(leaf);
        self.echo_on(&format!("{group}{topic}"), &topic, bytes)
            .await
    }

    async fn echo_on(&self, filter: &str, topic: &str, bytes: usize) -> anyhow::Result<()> {
        let mut client = self.connect("", false).await?;
        client.subscribe(filter).await?;
        client.publish(topic, vec![b' '; bytes], false).await?;
        self.expect(client, topic).await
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
        let topic = self.topic("session");
        let tried = async {
            let mut absent = self.connect("k", true).await?;
            absent.subscribe(&topic).await?;
            absent.close().await;
            let mut sender = self.connect("", false).await?;
            sender.publish(&topic, vec![b' '], false).await?;
            sender.close().await;
            self.expect(self.connect("k", true).await?, &topic).await
        };
        let outcome = tried.await;
        // A clean connection removes the session.
        self.connect("k", false).await?.close().await;
        outcome
    }

    async fn retained(&self, filter: &str, leaf: &str) -> anyhow::Result<()> {
        let topic = self.topic(leaf);
        let mut sender = self.connect("", false).await?;
        anyhow::ensure!(sender.wire.retains, "it says that it keeps none");
        sender.publish(&topic, vec![b' '], true).await?;
        let tried = async {
            let mut reader = self.connect("r", false).await?;
            reader.subscribe(&self.topic(filter)).await?;
            self.expect(reader, &topic).await
        };
        let outcome = tried.await;
        sender.publish(&topic, Vec::new(), true).await?;
        sender.close().await;
        outcome
    }
}
