use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

/// What becomes of the bytes that go one way.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Flow {
    #[default]
    Open,
    /// They vanish, and so does the connection's end.
    Lost,
    /// They wait until the flow changes.
    Held,
    /// So many pass in a second.
    Slow(u32),
}

/// A TCP proxy in front of a loopback port, which can fail as a network does.
pub(crate) struct Proxy {
    pub(crate) port: u16,
    open: Arc<Mutex<Vec<TcpStream>>>,
    /// From the clients, and to them.
    flows: [Arc<Mutex<Flow>>; 2],
}

impl Proxy {
    pub(crate) fn to(target: u16) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let proxy = Self {
            port: listener.local_addr().unwrap().port(),
            open: Arc::default(),
            flows: Default::default(),
        };
        let (open, [up, down]) = (proxy.open.clone(), proxy.flows.clone());
        thread::spawn(move || {
            for client in listener.incoming().flatten() {
                let Ok(server) = TcpStream::connect(("127.0.0.1", target)) else {
                    continue;
                };
                let copy = |stream: &TcpStream| stream.try_clone().unwrap();
                open.lock().unwrap().extend([copy(&client), copy(&server)]);
                forward(copy(&client), copy(&server), up.clone());
                forward(server, client, down.clone());
            }
        });
        proxy
    }

    /// Sets the flow from the clients, and the flow to them.
    pub(crate) fn set(&self, up: Flow, down: Flow) {
        for (flow, new) in self.flows.iter().zip([up, down]) {
            *flow.lock().unwrap() = new;
        }
    }

    /// Loses all that clients send, until the next cut.
    pub(crate) fn swallow(&self) {
        self.set(Flow::Lost, Flow::Open);
    }

    pub(crate) fn cut(&self) {
        for stream in self.open.lock().unwrap().drain(..) {
            let _ = stream.shutdown(Shutdown::Both);
        }
        self.set(Flow::Open, Flow::Open);
    }
}

fn forward(mut from: TcpStream, mut to: TcpStream, flow: Arc<Mutex<Flow>>) {
    to.set_nodelay(true).unwrap();
    let once_not_held = move || {
        loop {
            let now = *flow.lock().unwrap();
            if now != Flow::Held {
                return now;
            }
            thread::sleep(Duration::from_millis(10));
        }
    };
    thread::spawn(move || {
        let mut buffer = [0; 4096];
        while let Ok(count @ 1..) = from.read(&mut buffer) {
            match once_not_held() {
                Flow::Lost => continue,
                Flow::Slow(rate) => thread::sleep(Duration::from_secs(count as u64) / rate),
                _ => {}
            }
            if to.write_all(&buffer[..count]).is_err() {
                break;
            }
        }
        if once_not_held() != Flow::Lost {
            let _ = to.shutdown(Shutdown::Both);
        }
    });
}
