//! Free loopback ports for `wpt serve`. They are chosen early, because Chromium is told of some when it starts.

use std::hash::{BuildHasher, RandomState};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::ops::Range;
use std::sync::Mutex;

use anyhow::ensure;
use itertools::Itertools;
use serde_json::Value;
use wptsmith_core::threads::lock;

use crate::usual_ports;

/// Each server that wptserve starts: its name in the configuration, and its port under `wpt run`.
const SERVERS: [(&str, u16); 11] = [
    ("http", usual_ports::HTTP),
    ("http", 8001),
    ("http-local", 8002),
    ("http-public", 8003),
    ("https", 8443),
    ("https", 8444),
    ("https-local", 8445),
    ("https-public", 8446),
    ("ws", 8888),
    ("wss", 8889),
    ("h2", 9000),
];
/// Above the ports that browsers block, and below those that the system hands out while the server starts.
const RANGE: Range<u16> = 11_000..32_000;

pub struct Ports {
    /// One for each of [`SERVERS`].
    numbers: Vec<u16>,
    reservations: Mutex<Vec<TcpListener>>,
}

impl Ports {
    pub fn reserve() -> anyhow::Result<Self> {
        let start = RandomState::new().hash_one(()) as usize % RANGE.len();
        let candidates = RANGE.cycle().skip(start).take(RANGE.len());
        let (numbers, reservations): (Vec<_>, Vec<_>) = candidates
            .filter_map(|port| Some((port, TcpListener::bind((Ipv4Addr::LOCALHOST, port)).ok()?)))
            .take(SERVERS.len())
            .unzip();
        ensure!(
            numbers.len() == SERVERS.len(),
            "there are no free ports for `wpt serve`"
        );
        Ok(Self {
            numbers,
            reservations: reservations.into(),
        })
    }

    pub fn release(&self) {
        lock(&self.reservations).clear();
    }

    pub fn are_open(&self) -> bool {
        let is_open = |port: &u16| TcpStream::connect((Ipv4Addr::LOCALHOST, *port)).is_ok();
        self.numbers.iter().rev().all(is_open)
    }

    fn by_kind(&self) -> impl Iterator<Item = (&'static str, u16)> {
        let kinds = SERVERS.into_iter().map(|(kind, _)| kind);
        kinds.zip(self.numbers.iter().copied())
    }

    pub fn with_usual_numbers(&self) -> Vec<(u16, u16)> {
        let usual = SERVERS.into_iter().map(|(_, usual)| usual);
        self.numbers.iter().copied().zip(usual).collect()
    }

    pub fn first(&self, wanted: &str) -> u16 {
        let found = self.by_kind().find(|(kind, _)| *kind == wanted);
        found.map_or(0, |(_, port)| port)
    }

    /// `http-public` is in the space `public`, and so on.
    pub fn address_spaces(&self) -> Vec<(u16, &'static str)> {
        self.by_kind()
            .filter_map(|(kind, port)| Some((port, kind.split_once('-')?.1)))
            .collect()
    }

    pub fn config(&self) -> Value {
        self.by_kind().into_group_map().into_iter().collect()
    }
}
