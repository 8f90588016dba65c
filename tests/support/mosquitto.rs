use std::fs;
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, SystemTime};

use tempfile::TempDir;

use super::eventually;

const SHIPPED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../config/mosquitto");
pub(crate) const PASSWORD: &str = "s3cret: [with] spaces";

/// A Mosquitto of the test's own.
pub(crate) struct Mosquitto {
    pub(crate) port: u16,
    child: Child,
    folder: TempDir,
}

impl Mosquitto {
    /// It keeps its sessions in memory, so a restart loses them.
    pub(crate) fn start() -> Self {
        Self::with("")
    }

    pub(crate) fn with(more: &str) -> Self {
        Self::launch(&format!(
            "listener 1883\nallow_anonymous true\nset_tcp_nodelay true\nmax_queued_messages 100000\n{more}"
        ))
    }

    /// As docker-compose.yml runs it, with [`PASSWORD`] for every user.
    pub(crate) fn shipped() -> Self {
        Self::launch(&fs::read_to_string(format!("{SHIPPED}/mosquitto.conf")).unwrap())
    }

    fn launch(settings: &str) -> Self {
        let folder = TempDir::new().unwrap();
        ["config", "data"]
            .iter()
            .for_each(|name| fs::create_dir(folder.path().join(name)).unwrap());
        fs::copy(format!("{SHIPPED}/acl"), folder.path().join("config/acl")).unwrap();
        let (port, child) = eventually("Mosquitto on a free port", || {
            let port = TcpListener::bind("127.0.0.1:0")
                .unwrap()
                .local_addr()
                .unwrap()
                .port();
            // Started by root, it would become a user who cannot read the folder.
            let local = format!(
                "user root\n{}\n",
                settings.replace("listener 1883", &format!("listener {port} 127.0.0.1"))
            );
            fs::write(folder.path().join("config/mosquitto.conf"), local).unwrap();
            Some((port, spawn(&folder, port)?))
        });
        Self {
            port,
            child,
            folder,
        }
    }

    /// Kills it and starts it again. One that keeps its sessions saves them shortly before.
    pub(crate) fn restart(&mut self) {
        let settings = fs::read_to_string(self.folder.path().join("config/mosquitto.conf"));
        if settings.unwrap().contains("persistence true") {
            let before = self.saved_at();
            eventually("Mosquitto's save", || {
                super::signal(self.child.id(), rustix::process::Signal::USR1);
                std::thread::sleep(Duration::from_millis(50));
                (self.saved_at() != before).then_some(())
            });
        }
        self.kill();
        self.child = eventually("Mosquitto's restart", || spawn(&self.folder, self.port));
    }

    /// Replaces the ACL while its clients stay connected.
    pub(crate) fn set_acl(&self, acl: &str) {
        fs::write(self.folder.path().join("config/acl"), acl).unwrap();
        super::signal(self.child.id(), rustix::process::Signal::HUP);
    }

    /// When it last wrote its database, if it has.
    pub(crate) fn saved_at(&self) -> Option<SystemTime> {
        let file = fs::metadata(self.folder.path().join("data/mosquitto.db"));
        file.ok()?.modified().ok()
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
    let mut child = Command::new(format!("{SHIPPED}/start"))
        .current_dir(folder.path())
        .envs(
            "PACKD DEVICE DASHBOARD VIEWER OPERATOR PLANNER SCADA CAMERA CONVEYOR ROBOT SALT TRUCK"
                .split(' ')
                .map(|user| (format!("MQTT_{user}_PASSWORD"), PASSWORD)),
        )
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let listening = eventually("Mosquitto's listener", || match child.try_wait().unwrap() {
        Some(status) => {
            assert_ne!(status.code(), Some(127), "mosquitto must be on the PATH");
            Some(false)
        }
        None => TcpStream::connect(("127.0.0.1", port)).ok().map(|_| true),
    });
    listening.then_some(child)
}
