//! Listening with hyper, and refusing what a handler should never see.

use std::convert::Infallible;
use std::net::SocketAddr;
use std::sync::{Arc, OnceLock, mpsc};
use std::time::Duration;

use anyhow::Context;
use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use hyper::body::{Body, Bytes, Incoming};
use hyper::header::{HeaderName, HeaderValue};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use rustix::process::{Resource, getrlimit, setrlimit};
use tokio::io::AsyncWriteExt as _;
use tokio::net::{TcpListener, TcpStream};
use tokio::runtime::Runtime;
use tokio::task::{JoinHandle, JoinSet};

use crate::http::{Handler, Options, Request, Response};
use crate::verbose::trace;

const LONGEST_HEAD: usize = 64 << 10;
/// How long a client may take to send a request's head, and then its body.
const PATIENCE: Duration = Duration::from_secs(60);
/// How long the rest of a refused request is read and thrown away.
const LINGER: Duration = Duration::from_secs(2);
const ACCEPT_RETRY_INTERVAL: Duration = Duration::from_millis(10);
/// Each connection is an open file, and the usual limit is 1,024 or less.
const WANTED_OPEN_FILES: u64 = 10_000;

/// Serves until dropped.
pub struct Server {
    address: SocketAddr,
    acceptor: JoinHandle<()>,
    /// Disconnects when the port is free again.
    closed: std::sync::Mutex<mpsc::Receiver<()>>,
}

impl Server {
    pub fn start(options: Options, handler: Handler) -> anyhow::Result<Self> {
        let runtime = runtime()?;
        let _inside = runtime.enter();
        let listener = std::net::TcpListener::bind(options.address)
            .with_context(|| format!("cannot listen on {}", options.address))?;
        listener.set_nonblocking(true)?;
        let address = listener.local_addr()?;
        let (open, closed) = mpsc::channel();
        let acceptor = Acceptor {
            listener: TcpListener::from_std(listener)?,
            service: Arc::new(Service { options, handler }),
            _open: open,
        };
        Ok(Self {
            address,
            acceptor: runtime.spawn(acceptor.run()),
            closed: closed.into(),
        })
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.acceptor.abort();
        if let Ok(closed) = self.closed.get_mut() {
            let _ = closed.recv();
        }
    }
}

/// One thread moves the bytes of all servers. Handlers run on others.
fn runtime() -> anyhow::Result<&'static Runtime> {
    static RUNTIME: OnceLock<std::io::Result<Runtime>> = OnceLock::new();
    let runtime = RUNTIME.get_or_init(|| {
        allow_more_open_files();
        tokio::runtime::Builder::new_multi_thread()
            .worker_threads(1)
            .enable_all()
            .build()
    });
    runtime.as_ref().context("cannot start the server")
}

fn allow_more_open_files() {
    let mut limit = getrlimit(Resource::Nofile);
    let wanted = limit.maximum.unwrap_or(u64::MAX).min(WANTED_OPEN_FILES);
    if limit.current.is_some_and(|current| current < wanted) {
        limit.current = Some(wanted);
        // The server works with the old limit too.
        let _ = setrlimit(Resource::Nofile, limit);
    }
}

struct Acceptor {
    listener: TcpListener,
    service: Arc<Service>,
    // Dropped after the listener.
    _open: mpsc::Sender<()>,
}

impl Acceptor {
    async fn run(self) {
        // Dropping the set closes its connections.
        let mut connections = JoinSet::new();
        loop {
            match self.listener.accept().await {
                Ok((stream, _)) => drop(connections.spawn(self.service.clone().converse(stream))),
                Err(_) => tokio::time::sleep(ACCEPT_RETRY_INTERVAL).await,
            }
            while connections.try_join_next().is_some() {}
        }
    }
}

struct Service {
    options: Options,
    handler: Handler,
}

impl Service {
    async fn converse(self: Arc<Self>, mut stream: TcpStream) {
        drop(stream.set_nodelay(true));
        let answer = service_fn(|request| {
            let service = Arc::clone(&self);
            async move { Ok::<_, Infallible>(to_hyper(service.answer(request).await)) }
        });
        let conversation = http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(PATIENCE)
            .max_header_size(LONGEST_HEAD)
            .half_close(true)
            .title_case_headers(true)
            .serve_connection(TokioIo::new(&mut stream), answer);
        drop(conversation.await);
        // Closing with unread input would reset the connection, and the client would lose a refusal.
        drop(stream.shutdown().await);
        let mut nowhere = tokio::io::sink();
        drop(tokio::time::timeout(LINGER, tokio::io::copy(&mut stream, &mut nowhere)).await);
    }

    async fn answer(&self, request: hyper::Request<Incoming>) -> Response {
        let request = match self.read(request).await {
            Ok(request) => request,
            Err(refusal) => return refusal.with("Connection", "close"),
        };
        let handler = Arc::clone(&self.handler);
        let handled = tokio::task::spawn_blocking(move || {
            let response = handler(&request);
            let Request { method, target, .. } = request;
            trace(format_args!("{} {method} {target}", response.status));
            response
        });
        handled
            .await
            .unwrap_or_else(|_| Response::text(500, "The server failed."))
    }

    async fn read(&self, request: hyper::Request<Incoming>) -> Result<Request, Response> {
        let refuse = |status, text| Err(Response::text(status, text));
        let (head, body) = request.into_parts();
        let mut request = Request {
            method: head.method.to_string(),
            target: head.uri.to_string(),
            headers: Vec::new(),
            body: Vec::new(),
        };
        for (name, value) in &head.headers {
            let value = String::from_utf8_lossy(value.as_bytes());
            request.headers.push((name.to_string(), value.into()));
        }
        let host = request.header("host");
        if !host.is_some_and(|host| self.options.answers_to(host)) {
            return refuse(403, "This server does not answer to that host name.");
        }
        if !request.target.starts_with('/') {
            return refuse(400, "The target must be a path.");
        }
        let longest = self.options.longest_body;
        if body.size_hint().lower() > longest as u64 {
            return refuse(413, "The body is too large.");
        }
        match tokio::time::timeout(PATIENCE, Limited::new(body, longest).collect()).await {
            Ok(Ok(body)) => request.body = body.to_bytes().into(),
            Ok(Err(error)) if error.is::<LengthLimitError>() => {
                return refuse(413, "The body is too large.");
            }
            Ok(Err(_)) => return refuse(400, "The body was cut short."),
            Err(_) => return refuse(408, "The body took too long."),
        }
        Ok(request)
    }
}

/// hyper frames the body itself. A header that HTTP cannot carry is left out.
fn to_hyper(response: Response) -> hyper::Response<Full<Bytes>> {
    let mut answer = hyper::Response::new(Full::from(response.body));
    *answer.status_mut() = hyper::StatusCode::from_u16(response.status)
        .unwrap_or(hyper::StatusCode::INTERNAL_SERVER_ERROR);
    for (name, value) in response.headers {
        if let Ok(name) = HeaderName::try_from(name)
            && let Ok(value) = HeaderValue::try_from(value.replace(['\r', '\n'], " "))
            && name != "content-length"
            && name != "transfer-encoding"
        {
            answer.headers_mut().append(name, value);
        }
    }
    answer
}
