//! A small HTTP/1.1 server: a thread to a connection, a handler for routing, a Host check and size limits.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use anyhow::Context;

use crate::url;
use crate::verbose::trace;

const LONGEST_HEAD: u64 = 64 << 10;
const MOST_HEADERS: usize = 128;
const DEFAULT_LONGEST_BODY: usize = 64 << 20;
/// How much of a refused request is read and thrown away.
const MOST_DISCARDED_BYTES: u64 = 128 << 20;
const MOST_CONNECTIONS: usize = 512;
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Options {
    /// Port 0 takes a free one.
    pub address: SocketAddr,
    /// The names that the Host header may hold besides `localhost` and `127.0.0.1`.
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
        let pairs = self.target.split_once('?')?.1.split('&');
        let mut pairs = pairs.map(|pair| pair.split_once('=').unwrap_or((pair, "")));
        pairs
            .find(|(key, _)| *key == name)
            .map(|(_, value)| url::decode(&value.replace('+', " ")))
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

/// Serves until dropped.
pub struct Server {
    address: SocketAddr,
    is_stopped: Arc<AtomicBool>,
    acceptor: Option<JoinHandle<()>>,
}

impl Server {
    pub fn start(options: Options, handler: Handler) -> anyhow::Result<Self> {
        let listener = TcpListener::bind(options.address)
            .with_context(|| format!("cannot listen on {}", options.address))?;
        let address = listener.local_addr()?;
        let is_stopped = Arc::new(AtomicBool::new(false));
        let service = Arc::new(Service {
            options,
            handler,
            is_stopped: Arc::clone(&is_stopped),
        });
        let acceptor = thread::spawn(move || {
            for stream in listener
                .incoming()
                .take_while(|_| !service.is_stopped.load(Ordering::SeqCst))
            {
                match stream {
                    // Each connection holds one reference.
                    Ok(stream) if Arc::strong_count(&service) <= MOST_CONNECTIONS => {
                        let service = Arc::clone(&service);
                        drop(thread::Builder::new().spawn(move || service.converse(&stream)));
                    }
                    _ => thread::sleep(Duration::from_millis(10)),
                }
            }
        });
        Ok(Self {
            address,
            is_stopped,
            acceptor: Some(acceptor),
        })
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.is_stopped.store(true, Ordering::SeqCst);
        // Only a connection wakes the acceptor.
        if TcpStream::connect(self.address).is_ok() {
            drop(self.acceptor.take().map(JoinHandle::join));
        }
    }
}

/// 128 random bits in hexadecimal.
pub fn token() -> anyhow::Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes)
        .map_err(|error| anyhow::anyhow!("cannot get random bytes: {error}"))?;
    Ok(format!("{:032x}", u128::from_be_bytes(bytes)))
}

struct Service {
    options: Options,
    handler: Handler,
    is_stopped: Arc<AtomicBool>,
}

impl Service {
    fn converse(&self, stream: &TcpStream) -> io::Result<()> {
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.set_write_timeout(Some(PATIENCE))?;
        let mut reader = BufReader::new(stream);
        while !reader.fill_buf()?.is_empty() && !self.is_stopped.load(Ordering::SeqCst) {
            let request = match self.read(&mut reader)? {
                Ok(request) => request,
                Err(refusal) => {
                    write(stream, &refusal.with("Connection", "close"), true)?;
                    // Closing with unread input would reset the connection and lose the refusal.
                    stream.shutdown(Shutdown::Write)?;
                    return io::copy(&mut reader.take(MOST_DISCARDED_BYTES), &mut io::sink())
                        .map(drop);
                }
            };
            let response = (self.handler)(&request);
            trace(format_args!(
                "{} {} {}",
                response.status, request.method, request.target
            ));
            write(stream, &response, request.method != "HEAD")?;
            if request
                .header("connection")
                .is_some_and(|value| value.eq_ignore_ascii_case("close"))
            {
                break;
            }
        }
        Ok(())
    }

    fn read(&self, reader: &mut BufReader<&TcpStream>) -> io::Result<Result<Request, Response>> {
        let refuse = |status, text| Ok(Err(Response::text(status, text)));
        let mut head = Vec::new();
        let mut limited = reader.by_ref().take(LONGEST_HEAD);
        while !head.ends_with(b"\n\r\n") && !head.ends_with(b"\n\n") {
            if limited.read_until(b'\n', &mut head)? == 0 {
                return refuse(431, "The request's head is too long or was cut short.");
            }
        }
        let mut headers = [httparse::EMPTY_HEADER; MOST_HEADERS];
        let mut parsed = httparse::Request::new(&mut headers);
        let is_complete = parsed.parse(&head).is_ok_and(|status| status.is_complete());
        let (true, Some(method), Some(target)) = (is_complete, parsed.method, parsed.path) else {
            return refuse(400, "This is not an HTTP request.");
        };
        let pair = |header: &httparse::Header| {
            (
                header.name.into(),
                String::from_utf8_lossy(header.value).into(),
            )
        };
        let headers = parsed.headers.iter().map(pair).collect();
        let mut request = Request {
            method: method.into(),
            target: target.into(),
            headers,
            body: Vec::new(),
        };
        if parsed.version == Some(0) {
            request
                .headers
                .insert(0, ("Connection".into(), "close".into()));
        }
        if !request
            .header("host")
            .is_some_and(|host| self.answers_to(host))
        {
            return refuse(403, "This server does not answer to that host name.");
        }
        if !target.starts_with('/') {
            return refuse(400, "The target must be a path.");
        }
        if request.header("transfer-encoding").is_some() {
            return refuse(411, "A body needs a Content-Length.");
        }
        let Ok(length) = request
            .header("content-length")
            .unwrap_or("0")
            .parse::<u64>()
        else {
            return refuse(400, "The Content-Length is not a number.");
        };
        if length > self.options.longest_body as u64 {
            return refuse(413, "The body is too large.");
        }
        if request.header("expect").is_some() {
            reader
                .get_mut()
                .write_all(b"HTTP/1.1 100 Continue\r\n\r\n")?;
        }
        if reader.take(length).read_to_end(&mut request.body)? as u64 != length {
            return refuse(400, "The body was cut short.");
        }
        Ok(Ok(request))
    }

    /// A page from elsewhere that points its own name at this address still sends that name.
    fn answers_to(&self, host: &str) -> bool {
        let port = host
            .rsplit_once(':')
            .filter(|(_, port)| port.parse::<u16>().is_ok());
        let name = port.map_or(host, |(name, _)| name);
        let mut known = self
            .options
            .hosts
            .iter()
            .map(String::as_str)
            .chain(["localhost", "127.0.0.1"]);
        known.any(|known| known.eq_ignore_ascii_case(name))
    }
}

fn write(mut stream: &TcpStream, response: &Response, with_body: bool) -> io::Result<()> {
    let status = ureq::http::StatusCode::from_u16(response.status).ok();
    let reason = status
        .and_then(|status| status.canonical_reason())
        .unwrap_or("Unknown");
    let mut head = format!(
        "HTTP/1.1 {} {reason}\r\nContent-Length: {}\r\n",
        response.status,
        response.body.len()
    );
    for (name, value) in &response.headers {
        let is_framing = ["content-length", "transfer-encoding"]
            .iter()
            .any(|own| own.eq_ignore_ascii_case(name));
        if !is_framing {
            head += &format!("{name}: {value}").replace(['\r', '\n'], " ");
            head += "\r\n";
        }
    }
    let body = if with_body && ![204, 304].contains(&response.status) {
        &response.body[..]
    } else {
        &[]
    };
    stream.write_all(&[head.as_bytes(), b"\r\n", body].concat())
}
