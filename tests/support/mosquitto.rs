use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

use super::eventually;

/// A Mosquitto that keeps its sessions in memory, so a restart loses them.
pub(crate) struct Mosquitto {
    pub(crate) port: u16,
    child: Child,
    folder: TempDir,
}

impl Mosquitto {
    pub(crate) fn start() -> Self {
        let folder = TempDir::new().unwrap();
        let (port, child) = eventually("Mosquitto on a free port", || {
            let port = TcpListener::bind("127.0.0.1:0")
                .unwrap()
                .local_addr()
                .unwrap()
                .port();
            Some((port, spawn(&folder, port)?))
        });
        Self {
            port,
            child,
            folder,
        }
    }

    pub(crate) fn restart(&mut self) {
        self.kill();
        self.child = eventually("Mosquitto's restart", || spawn(&self.folder, self.port));
    }

    fn kill(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Drop for Mosquitto {
    fn drop(&mut self) {
        self.kill();
    }
}

/// Gives nothing if another process took the port first.
fn spawn(folder: &TempDir, port: u16) -> Option<Child> {
    let settings = folder.path().join("mosquitto.conf");
    let text = format!(
        "listener {port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\nmax_queued_messages 100000\n"
    );
    std::fs::write(&settings, text).unwrap();
    let mut child = Command::new("mosquitto")
        .arg("-c")
        .arg(settings)
        .stderr(Stdio::null())
        .spawn()
        .expect("mosquitto is on the PATH");
    let listening = eventually("Mosquitto's listener", || match child.try_wait().unwrap() {
        Some(_) => Some(false),
        None => TcpStream::connect(("127.0.0.1", port)).ok().map(|_| true),
    });
    listening.then_some(child)
}
