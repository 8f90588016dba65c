use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use rumqttc::{Event, MqttOptions, NetworkOptions, Packet, QoS};
use serde_json::Value;

use super::PATIENCE;

#[derive(Debug, Clone)]
pub(crate) struct Heard {
    pub(crate) topic: String,
    pub(crate) text: String,
    pub(crate) retained: bool,
}

impl Heard {
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.text).unwrap()
    }
}

/// An MQTT 3.1.1 client with a kept session, which reconnects by itself.
pub(crate) struct Client {
    client: rumqttc::Client,
    inbox: mpsc::Receiver<Heard>,
    /// Messages that came while another was awaited.
    passed_over: VecDeque<Heard>,
    dropped: Arc<AtomicBool>,
}

impl Client {
    /// Returns once the broker has granted the subscription.
    pub(crate) fn connect(port: u16, filter: &str) -> Self {
        Self::log_in(port, filter, None)
    }

    pub(crate) fn log_in(port: u16, filter: &str, user: Option<&str>) -> Self {
        static CLIENTS: AtomicU32 = AtomicU32::new(0);
        let mut options = MqttOptions::new(
            format!("test-{}", CLIENTS.fetch_add(1, Ordering::Relaxed)),
            "127.0.0.1",
            port,
        );
        options
            .set_clean_session(false)
            .set_max_packet_size(1 << 27, 1 << 27);
        if let Some(user) = user {
            options.set_credentials(user, super::PASSWORD);
        }
        let (client, mut connection) = rumqttc::Client::new(options, 100_000);
        let mut network = NetworkOptions::new();
        network.set_tcp_nodelay(true);
        // A dev build takes seconds to check a password, and each new try would begin that again.
        network.set_connection_timeout(PATIENCE.as_secs());
        connection.eventloop.set_network_options(network);

        let ((sender, inbox), (granted, subscribed)) = (mpsc::channel(), mpsc::channel());
        let dropped = Arc::new(AtomicBool::new(false));
        let (subscriber, filter, ended) = (client.clone(), filter.to_owned(), dropped.clone());
        std::thread::spawn(move || {
            for event in connection
                .iter()
                .take_while(|_| !ended.load(Ordering::Relaxed))
            {
                match event {
                    Ok(Event::Incoming(Packet::ConnAck(ack))) if !ack.session_present => {
                        subscriber.subscribe(&filter, QoS::AtLeastOnce).unwrap();
                    }
                    Ok(Event::Incoming(Packet::SubAck(_))) => _ = granted.send(()),
                    Ok(Event::Incoming(Packet::Publish(message))) => {
                        let text = String::from_utf8_lossy(&message.payload).into();
                        let _ = sender.send(Heard {
                            topic: message.topic,
                            text,
                            retained: message.retain,
                        });
                    }
                    Ok(_) => {}
                    Err(_) => std::thread::sleep(Duration::from_millis(20)),
                }
            }
        });
        subscribed.recv_timeout(PATIENCE).unwrap();
        Self {
            client,
            inbox,
            passed_over: VecDeque::new(),
            dropped,
        }
    }

    pub(crate) fn publish(&self, topic: &str, payload: impl Into<Vec<u8>>, retain: bool) {
        self.client
            .publish(topic, QoS::AtLeastOnce, retain, payload)
            .unwrap();
    }

    pub(crate) fn send(&self, topic: &str, payload: &Value) {
        self.publish(topic, payload.to_string(), false);
    }

    pub(crate) fn next_within(&mut self, wait: Duration) -> Option<Heard> {
        self.passed_over
            .pop_front()
            .or_else(|| self.inbox.recv_timeout(wait).ok())
    }

    /// The first message whose topic ends so. The others stay, in order.
    #[track_caller]
    pub(crate) fn expect(&mut self, ending: &str) -> Heard {
        loop {
            if let Some(index) = self
                .passed_over
                .iter()
                .position(|heard| heard.topic.ends_with(ending))
            {
                return self.passed_over.remove(index).unwrap();
            }
            match self.inbox.recv_timeout(PATIENCE) {
                Ok(heard) => self.passed_over.push_back(heard),
                Err(_) => panic!("nothing on {ending}, only {:?}", self.passed_over),
            }
        }
    }

    /// Those on such a topic that came while another was awaited.
    pub(crate) fn take_passed_over(&mut self, ending: &str) -> Vec<Heard> {
        let (taken, kept) = self
            .passed_over
            .drain(..)
            .partition(|heard| heard.topic.ends_with(ending));
        self.passed_over = kept;
        taken.into()
    }

    /// The first message on such a topic whose `field` has this value. Earlier ones are dropped.
    #[track_caller]
    pub(crate) fn expect_with(
        &mut self,
        ending: &str,
        field: &str,
        value: impl Into<Value>,
    ) -> Value {
        let value = value.into();
        loop {
            let body = self.expect(ending).json();
            if body[field] == value {
                return body;
            }
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.dropped.store(true, Ordering::Relaxed);
        let _ = self.client.try_disconnect();
    }
}
