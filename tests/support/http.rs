use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;

use serde_json::Value;

use super::PATIENCE;

pub(crate) struct Response {
    pub(crate) status: u16,
    pub(crate) head: String,
    pub(crate) body: String,
}

impl Response {
    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap_or_else(|_| panic!("{}{}", self.head, self.body))
    }
}

/// One request to a loopback port. `line` is its method and path.
pub(crate) fn http(
    port: u16,
    line: &str,
    headers: &[&str],
    body: &(impl AsRef<[u8]> + ?Sized),
) -> Response {
    let body = body.as_ref();
    let mut stream = TcpStream::connect(("127.0.0.1", port)).unwrap();
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    let mut request = format!("{line} HTTP/1.1\r\n");
    if !headers
        .iter()
        .any(|header| header.starts_with("Content-Length:"))
    {
        request += &format!("Content-Length: {}\r\n", body.len());
    }
    if !headers.iter().any(|header| header.starts_with("Host:")) {
        request += &format!("Host: 127.0.0.1:{port}\r\n");
    }
    headers
        .iter()
        .for_each(|header| request += &format!("{header}\r\n"));
    stream
        .write_all(&[request.as_bytes(), b"\r\n", body].concat())
        .unwrap();

    let (mut stream, mut head) = (BufReader::new(stream), String::new());
    while !head.ends_with("\r\n\r\n") {
        assert!(
            stream.read_line(&mut head).unwrap() > 0,
            "the response ends after {head:?}"
        );
    }
    let length = head.lines().find_map(|line| {
        line.to_lowercase()
            .strip_prefix("content-length:")?
            .trim()
            .parse()
            .ok()
    });
    let mut body = String::new();
    stream
        .take(length.unwrap_or(0))
        .read_to_string(&mut body)
        .unwrap();
    Response {
        status: head[9..12].parse().unwrap(),
        head,
        body,
    }
}
