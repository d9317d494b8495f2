//! An HTTP/1.1 server for plain functions from a request to a response, with a Host check and size limits.

mod server;

use std::net::{Ipv4Addr, SocketAddr};
use std::sync::Arc;

pub use crate::http::server::Server;
use crate::url;

const DEFAULT_LONGEST_BODY: usize = 64 << 20;

pub struct Options {
    /// Port 0 takes a free one.
    pub address: SocketAddr,
    /// The names that the Host header may hold besides `localhost` and `127.0.0.1`. `*.name` is any subdomain.
    pub hosts: Vec<String>,
    pub longest_body: usize,
}

impl Options {
    pub fn loopback(port: u16) -> Self {
        Self {
            address: (Ipv4Addr::LOCALHOST, port).into(),
            hosts: Vec::new(),
            longest_body: DEFAULT_LONGEST_BODY,
        }
    }

    /// A page from elsewhere that points its own name at this address still sends that name.
    fn answers_to(&self, host: &str) -> bool {
        let name = match host.rsplit_once(':') {
            Some((name, port)) if port.parse::<u16>().is_ok() => name,
            _ => host,
        };
        let name = name.to_ascii_lowercase();
        let hosts = self.hosts.iter().map(String::as_str);
        hosts
            .chain(["localhost", "127.0.0.1"])
            .any(|known| match known.strip_prefix('*') {
                Some(ending) => name.ends_with(ending),
                None => known.eq_ignore_ascii_case(&name),
            })
    }
}

pub struct Request {
    pub method: String,
    /// The path and query, as sent.
    pub target: String,
    pub headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

impl Request {
    /// Still percent-encoded.
    pub fn path(&self) -> &str {
        url::split(&self.target).0
    }

    /// The decoded value of a query parameter.
    pub fn parameter(&self, name: &str) -> Option<String> {
        let (_, query) = self.target.split_once('?')?;
        ::url::form_urlencoded::parse(query.as_bytes())
            .find(|(key, _)| key == name)
            .map(|(_, value)| value.into_owned())
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers
            .iter()
            .find(|(key, _)| key.eq_ignore_ascii_case(name))
            .map(|(_, value)| value.as_str())
    }

    pub fn cookie(&self, name: &str) -> Option<&str> {
        self.header("cookie")?
            .split(';')
            .find_map(|pair| pair.trim().strip_prefix(name)?.strip_prefix('='))
    }
}

pub struct Response {
    pub status: u16,
    pub headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

impl Response {
    pub fn new(status: u16, content_type: &str, body: impl Into<Vec<u8>>) -> Self {
        Self {
            status,
            headers: vec![("Content-Type".into(), content_type.into())],
            body: body.into(),
        }
    }

    pub fn text(status: u16, text: &str) -> Self {
        Self::new(status, "text/plain; charset=utf-8", text)
    }

    /// Sets a header in place of any with that name.
    pub fn with(mut self, name: &str, value: &str) -> Self {
        self.headers
            .retain(|(key, _)| !key.eq_ignore_ascii_case(name));
        self.headers.push((name.into(), value.into()));
        self
    }
}

pub type Handler = Arc<dyn Fn(&Request) -> Response + Send + Sync>;

/// 128 random bits in hexadecimal.
pub fn token() -> anyhow::Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes)
        .map_err(|error| anyhow::anyhow!("cannot get random bytes: {error}"))?;
    Ok(format!("{:032x}", u128::from_be_bytes(bytes)))
}
