use std::fs::{self, File};
use std::process::{Child, Command};
use std::sync::atomic::{AtomicU32, Ordering};

use rustix::process::Signal;
use serde_json::Value;
use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{AssertSqlSafe, ConnectOptions, Decode, Sqlite, Type};
use tempfile::TempDir;

use super::{Response, command, eventually, http, packd, signal};

/// A folder with settings and a database, which outlives the daemons that run in it.
pub(crate) struct Site {
    folder: TempDir,
    runs: AtomicU32,
}

impl Site {
    pub(crate) fn new(settings: &str) -> Self {
        let site = Self {
            folder: TempDir::new().unwrap(),
            runs: AtomicU32::new(0),
        };
        fs::write(site.path("packd.toml"), settings).unwrap();
        site
    }

    pub(crate) fn path(&self, name: &str) -> String {
        self.folder.path().join(name).to_str().unwrap().into()
    }

    /// A daemon on its embedded broker, ready for work.
    pub(crate) fn start(&self) -> Daemon {
        self.spawn(&["--listen", "127.0.0.1:0", "--websocket", "127.0.0.1:0"])
            .ready()
    }

    /// The same at the `port` where an earlier daemon's devices will look for it.
    pub(crate) fn start_on(&self, port: u16) -> Daemon {
        let address = format!("127.0.0.1:{port}");
        self.spawn(&["--listen", &address, "--websocket", "off"])
            .ready()
    }

    /// A daemon on the broker at `port`, which may not be ready yet.
    pub(crate) fn join(&self, port: u16) -> Daemon {
        self.spawn(&["--broker", &format!("mqtt://127.0.0.1:{port}")])
    }

    pub(crate) fn spawn(&self, flags: &[&str]) -> Daemon {
        self.launch(command().arg("run"), flags)
    }

    /// `program` is packd with its subcommand.
    pub(crate) fn launch(&self, program: &mut Command, flags: &[&str]) -> Daemon {
        let log = self.path(&format!(
            "run-{}.log",
            self.runs.fetch_add(1, Ordering::Relaxed)
        ));
        let child = program
            .current_dir(self.folder.path())
            .args([
                "--config",
                "packd.toml",
                "--http",
                "127.0.0.1:0",
                "--log-format",
                "json",
            ])
            .args(flags)
            .stdout(File::create(self.path("out.txt")).unwrap())
            .stderr(File::create(&log).unwrap())
            .spawn()
            .unwrap();
        Daemon { child, log }
    }

    pub(crate) fn export(&self) -> String {
        let export = packd(&["export", "--db", &self.path("packd.db")], "");
        assert_eq!(export.code, 0, "{}", export.err);
        export.out
    }

    #[track_caller]
    pub(crate) fn assert_replays(&self) {
        let replay = packd(&["replay", "-", "--check"], self.export());
        assert_eq!(replay.code, 0, "{}", replay.err);
    }

    /// Runs `body` on a connection of the test's own.
    pub(crate) fn with_database<T>(
        &self,
        body: impl AsyncFnOnce(&mut sqlx::SqliteConnection) -> T,
    ) -> T {
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()
            .unwrap();
        let options = SqliteConnectOptions::new()
            .filename(self.path("packd.db"))
            .create_if_missing(true);
        runtime.block_on(async {
            let mut connection = options.connect().await.unwrap();
            let result = body(&mut connection).await;
            sqlx::Connection::close(connection).await.unwrap();
            result
        })
    }

    /// The first column of every row.
    pub(crate) fn column<T>(&self, sql: &str) -> Vec<T>
    where
        T: for<'r> Decode<'r, Sqlite> + Type<Sqlite> + Send + Unpin,
    {
        self.with_database(async |db| {
            sqlx::query_scalar(AssertSqlSafe(sql))
                .fetch_all(db)
                .await
                .unwrap()
        })
    }

    pub(crate) fn count(&self, from: &str) -> usize {
        self.column::<i64>(&format!("SELECT count(*) FROM {from}"))[0] as usize
    }
}

/// Killed with SIGKILL when dropped.
pub(crate) struct Daemon {
    child: Child,
    log: String,
}

impl Daemon {
    pub(crate) fn pid(&self) -> u32 {
        self.child.id()
    }

    /// `VmRSS` for now, or `VmHWM` for the peak.
    pub(crate) fn resident_megabytes(&self, field: &str) -> u64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.pid())).unwrap();
        let line = status.lines().find(|line| line.starts_with(field)).unwrap();
        line.split_whitespace()
            .nth(1)
            .unwrap()
            .parse::<u64>()
            .unwrap()
            >> 10
    }

    pub(crate) fn log(&self) -> String {
        fs::read_to_string(&self.log).unwrap()
    }

    /// The port of `broker`, `websocket` or `http`.
    pub(crate) fn port(&self, listener: &str) -> u16 {
        let started = eventually("the daemon's start", || {
            let log = self.log();
            log.lines()
                .filter_map(|line| serde_json::from_str::<Value>(line).ok())
                .find(|line| line["message"] == "started")
        });
        started[listener]
            .as_str()
            .unwrap()
            .trim_end_matches("/mqtt")
            .rsplit(':')
            .next()
            .unwrap()
            .parse()
            .unwrap()
    }

    pub(crate) fn get(&self, path: &str) -> Response {
        http(self.port("http"), &format!("GET {path}"), &[], "")
    }

    /// An action, as the page sends it.
    pub(crate) fn post(&self, path: &str, body: &str) -> Response {
        http(
            self.port("http"),
            &format!("POST {path}"),
            &["X-Packd: 1"],
            body,
        )
    }

    pub(crate) fn metric(&self, name: &str) -> f64 {
        let metrics = self.get("/metrics").body;
        metrics
            .lines()
            .find_map(|line| line.strip_prefix(name)?.strip_prefix(' ')?.parse().ok())
            .unwrap()
    }

    pub(crate) fn ready(self) -> Self {
        eventually("a healthy daemon", || {
            (self.get("/healthz").status == 200).then_some(())
        });
        self
    }

    pub(crate) fn exit_code(&mut self) -> i32 {
        eventually("the daemon's exit", || self.child.try_wait().unwrap())
            .code()
            .unwrap()
    }

    /// Sends SIGTERM, and returns the exit code.
    pub(crate) fn terminate(mut self) -> i32 {
        signal(self.pid(), Signal::TERM);
        self.exit_code()
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if std::thread::panicking() {
            eprintln!("the daemon's log:\n{}", self.log());
        }
    }
}
