//! Numbered JSON commands and their answers, as both the DevTools protocol and WebDriver BiDi have them.

use std::collections::{HashMap, HashSet};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::time::Instant;
use std::{io, thread};

use serde_json::{Value, json};
use wptsmith_core::threads::lock;

use crate::launch::Fault;

pub type Writer = Box<dyn FnMut(String) -> io::Result<()> + Send>;
/// Gives the next message, or none once the browser has gone.
pub type Reader = Box<dyn FnMut() -> Option<Vec<u8>> + Send>;

type Filter = Box<dyn Fn(&Value) -> bool + Send>;

pub struct Connection {
    writer: Mutex<Writer>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    last_id: u64,
    waiting: HashMap<u64, Waiter>,
    expected: HashMap<u64, (Filter, Sender<Value>)>,
    ended_sessions: HashSet<String>,
    is_closed: bool,
}

struct Waiter {
    session: Option<String>,
    answer: Sender<Value>,
}

/// An event that is being listened for, until this is dropped.
pub struct Expected {
    connection: Arc<Connection>,
    id: u64,
    event: mpsc::Receiver<Value>,
}

impl Expected {
    pub fn wait(self, deadline: Instant) -> Result<Value, Fault> {
        let left = deadline.saturating_duration_since(Instant::now());
        let event = self.event.recv_timeout(left);
        event.map_err(|_| self.connection.fault(None).unwrap_or(Fault::Timeout))
    }
}

impl Drop for Expected {
    fn drop(&mut self) {
        lock(&self.connection.state).expected.remove(&self.id);
    }
}

impl Connection {
    /// `on_event` runs on the reading thread, so it must not wait for an answer.
    pub fn new(mut read: Reader, writer: Writer, on_event: fn(&Arc<Self>, &Value)) -> Arc<Self> {
        let connection = Arc::new(Self {
            writer: Mutex::new(writer),
            state: Mutex::default(),
        });
        let shared = Arc::clone(&connection);
        thread::spawn(move || {
            while let Some(bytes) = read() {
                let Ok(message) = serde_json::from_slice::<Value>(&bytes) else {
                    continue;
                };
                match message["id"].as_u64() {
                    Some(id) => drop(
                        lock(&shared.state)
                            .waiting
                            .remove(&id)
                            .map(|waiter| waiter.answer.send(message)),
                    ),
                    None => {
                        on_event(&shared, &message);
                        lock(&shared.state).pass_on(&message);
                    }
                }
            }
            let mut state = lock(&shared.state);
            state.is_closed = true;
            state.waiting.clear();
            state.expected.clear();
        });
        connection
    }

    /// Listens for the next event that `filter` accepts. Call this before the command that causes the event.
    pub fn expect(self: &Arc<Self>, filter: impl Fn(&Value) -> bool + Send + 'static) -> Expected {
        let (sender, event) = mpsc::channel();
        let mut state = lock(&self.state);
        state.last_id += 1;
        let id = state.last_id;
        if !state.is_closed {
            state.expected.insert(id, (Box::new(filter), sender));
        }
        Expected {
            connection: Arc::clone(self),
            id,
            event,
        }
    }

    /// Sends a command without waiting.
    pub fn send(
        &self,
        session: Option<&str>,
        method: &str,
        params: Value,
    ) -> (u64, mpsc::Receiver<Value>) {
        let (answer, receiver) = mpsc::channel();
        let mut state = lock(&self.state);
        state.last_id += 1;
        let id = state.last_id;
        if state.fault(session).is_some() {
            return (id, receiver);
        }
        state.waiting.insert(
            id,
            Waiter {
                session: session.map(Into::into),
                answer,
            },
        );
        drop(state);
        let mut message = json!({ "id": id, "method": method, "params": params });
        if let Some(session) = session {
            message["sessionId"] = session.into();
        }
        // If this fails the browser has gone, which the reader sees too.
        drop(lock(&self.writer)(message.to_string()));
        (id, receiver)
    }

    pub fn call(
        &self,
        session: Option<&str>,
        method: &str,
        params: Value,
        deadline: Instant,
    ) -> Result<Value, Fault> {
        let (id, receiver) = self.send(session, method, params);
        match receiver.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
            Ok(mut answer) if answer["error"].is_null() => Ok(answer["result"].take()),
            Ok(answer) => {
                let message = answer["message"]
                    .as_str()
                    .or(answer["error"]["message"].as_str())
                    .unwrap_or_default();
                Err(self
                    .fault(session)
                    .unwrap_or_else(|| Fault::Refusal(format!("{method}: {message}"))))
            }
            Err(RecvTimeoutError::Timeout) => {
                lock(&self.state).waiting.remove(&id);
                Err(Fault::Timeout)
            }
            Err(RecvTimeoutError::Disconnected) => {
                Err(self.fault(session).unwrap_or(Fault::Timeout))
            }
        }
    }

    /// Fails the session's present and future commands.
    pub fn end_session(&self, session: &str) {
        let mut state = lock(&self.state);
        state.ended_sessions.insert(session.into());
        state
            .waiting
            .retain(|_, waiter| waiter.session.as_deref() != Some(session));
    }

    pub fn fault(&self, session: Option<&str>) -> Option<Fault> {
        lock(&self.state).fault(session)
    }
}

impl State {
    fn pass_on(&self, event: &Value) {
        for (filter, listener) in self.expected.values() {
            if filter(event) {
                drop(listener.send(event.clone()));
            }
        }
    }

    fn fault(&self, session: Option<&str>) -> Option<Fault> {
        if self.is_closed {
            return Some(Fault::Crash("the browser ended".into()));
        }
        session
            .filter(|session| self.ended_sessions.contains(*session))
            .map(|_| Fault::Crash("the tab crashed".into()))
    }
}
