use std::fs::{self, File};
use std::process::{Child, Command, Stdio};

use base64::Engine;
use serde_json::{Value, json};
use tempfile::TempDir;

use super::{eventually, http};

/// Headless Chromium, through chromedriver. It can reach loopback alone.
pub(crate) struct Browser {
    driver: Child,
    port: u16,
    session: String,
    _profile: TempDir,
}

impl Browser {
    pub(crate) fn open(url: &str) -> Self {
        let profile = TempDir::new().unwrap();
        let log = profile.path().join("driver.log");
        let driver = Command::new("chromedriver")
            .arg("--port=0")
            .stdout(File::create(&log).unwrap())
            .stderr(Stdio::null())
            .spawn();
        let driver = driver.expect("chromedriver is on the PATH");
        let port = eventually("chromedriver's port", || {
            fs::read_to_string(&log)
                .ok()?
                .split_once("successfully on port ")?
                .1
                .split_once('.')?
                .0
                .parse()
                .ok()
        });
        let mut flags = vec![
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--disable-dev-shm-usage",
            "--hide-scrollbars",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        ];
        flags.extend(
            rustix::process::geteuid()
                .is_root()
                .then_some("--no-sandbox"),
        );
        let folder = format!(
            "--user-data-dir={}",
            profile.path().join("profile").display()
        );
        flags.push(&folder);
        let wishes = json!({ "goog:chromeOptions": { "args": flags }, "goog:loggingPrefs": { "browser": "SEVERE" } });
        let mut browser = Self {
            driver,
            port,
            session: String::new(),
            _profile: profile,
        };
        let session = browser.call("", &json!({ "capabilities": { "alwaysMatch": wishes } }));
        browser.session = format!("/{}", session["sessionId"].as_str().unwrap());
        browser.resize(1920, 1080);
        browser.call("/url", &json!({ "url": url }));
        browser
    }

    fn attempt(&self, route: &str, body: &Value) -> Result<Value, String> {
        let response = http(
            self.port,
            &format!("POST /session{}{route}", self.session),
            &[],
            &body.to_string(),
        );
        if response.status == 200 {
            Ok(response.json()["value"].take())
        } else {
            Err(response.body)
        }
    }

    fn call(&self, route: &str, body: &Value) -> Value {
        self.attempt(route, body).unwrap()
    }

    pub(crate) fn run(&self, script: &str) -> Value {
        self.call("/execute/sync", &json!({ "script": script, "args": [] }))
    }

    /// Waits until a script's expression is true.
    #[track_caller]
    pub(crate) fn until(&self, condition: &str) {
        eventually(condition, || {
            std::thread::sleep(std::time::Duration::from_millis(50));
            (self.run(&format!("return Boolean({condition})")) == true).then_some(())
        });
    }

    #[track_caller]
    pub(crate) fn see(&self, text: &str) {
        self.until(&format!(
            "document.body.innerText.includes({})",
            json!(text)
        ));
    }

    /// Tries again if the page replaced the element meanwhile.
    #[track_caller]
    fn act_on(&self, xpath: &str, action: &str, body: &Value) {
        eventually(xpath, || {
            let found = self
                .attempt("/element", &json!({ "using": "xpath", "value": xpath }))
                .ok()?;
            let element = found.as_object()?.values().next()?.as_str()?;
            self.attempt(&format!("/element/{element}/{action}"), body)
                .ok()
        });
    }

    /// Clicks the link, button or option whose text begins so.
    #[track_caller]
    pub(crate) fn click(&self, text: &str) {
        self.act_on(
            &format!("//*[self::a or self::button or self::option][starts-with(., '{text}')]"),
            "click",
            &json!({}),
        );
    }

    /// Types into the input that has this attribute, such as `@name='bin'`.
    #[track_caller]
    pub(crate) fn enter(&self, attribute: &str, text: &str) {
        self.act_on(
            &format!("//input[{attribute}]"),
            "value",
            &json!({ "text": text }),
        );
    }

    /// Types over what that input holds, and leaves it.
    #[track_caller]
    pub(crate) fn replace(&self, attribute: &str, text: &str) {
        // Control and A, every key let go, the text, and Tab.
        self.enter(attribute, &format!("\u{E009}a\u{E000}{text}\u{E004}"));
    }

    /// Chooses the option whose text begins so, in the list that has this attribute.
    #[track_caller]
    pub(crate) fn choose(&self, attribute: &str, text: &str) {
        self.act_on(
            &format!("//select[{attribute}]/option[starts-with(., '{text}')]"),
            "click",
            &json!({}),
        );
    }

    /// Loads the page again, as a viewer in that time zone.
    pub(crate) fn move_to(&self, zone: &str) {
        let order =
            json!({ "cmd": "Emulation.setTimezoneOverride", "params": { "timezoneId": zone } });
        self.call("/goog/cdp/execute", &order);
        self.call("/refresh", &json!({}));
    }

    /// The text of each cell of the tables within an element.
    pub(crate) fn rows(&self, selector: &str) -> Vec<Vec<String>> {
        let script = format!(
            "return [...document.querySelectorAll('{selector} tbody tr')].map(row => [...row.cells].map(cell => cell.textContent))"
        );
        serde_json::from_value(self.run(&script)).unwrap()
    }

    /// Takes a screenshot on a phone, a tablet and a wall screen. Every control must have a name.
    pub(crate) fn on_every_screen(&self, name: &str) {
        for (screen, width, height) in [
            ("-phone", 390, 844),
            ("-tablet", 820, 1180),
            ("", 1920, 1080),
        ] {
            self.resize(width, height);
            self.screenshot(&format!("{name}{screen}"));
        }
        let nameless = "return [...document.querySelectorAll('a, button, input, select, canvas')]
            .filter(one => !(one.ariaLabel || one.labels?.[0]?.textContent || one.matches('a, button') && one.textContent)).map(one => one.outerHTML)";
        assert_eq!(self.run(nameless), json!([]), "{name}");
    }

    pub(crate) fn accept_question(&self) {
        self.call("/alert/accept", &json!({}));
    }

    fn resize(&self, width: u32, height: u32) {
        let metrics =
            json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": false });
        self.call(
            "/goog/cdp/execute",
            &json!({ "cmd": "Emulation.setDeviceMetricsOverride", "params": metrics }),
        );
    }

    /// Saves `target/tmp/NAME.png`, and fails if the page is wider than the screen.
    fn screenshot(&self, name: &str) {
        let shot = http(
            self.port,
            &format!("GET /session{}/screenshot", self.session),
            &[],
            "",
        )
        .json();
        let png = base64::engine::general_purpose::STANDARD
            .decode(shot["value"].as_str().unwrap())
            .unwrap();
        fs::write(format!("{}/{name}.png", env!("CARGO_TARGET_TMPDIR")), png).unwrap();
        assert_eq!(
            self.run("return document.documentElement.scrollWidth <= innerWidth"),
            true,
            "{name}"
        );
    }

    /// Script errors, blocked content and failed requests since the last call.
    pub(crate) fn errors(&self) -> Value {
        self.call("/se/log", &json!({ "type": "browser" }))
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        if !self.session.is_empty() {
            http(
                self.port,
                &format!("DELETE /session{}", self.session),
                &[],
                "",
            );
        }
        let _ = self.driver.kill();
        let _ = self.driver.wait();
    }
}
