//! Free loopback ports for `wpt serve`. They are chosen early, because Chromium is told of some when it starts.

use std::hash::{BuildHasher, RandomState};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::ops::Range;
use std::sync::Mutex;

use anyhow::ensure;
use itertools::Itertools;
use serde_json::Value;
use wptsmith_core::threads::lock;

/// The name in wptserve's configuration of each server that it starts.
const KINDS: [&str; 11] = [
    "http",
    "http",
    "http-local",
    "http-public",
    "https",
    "https",
    "https-local",
    "https-public",
    "ws",
    "wss",
    "h2",
];
/// Above the ports that browsers block, and below those that the system hands out while the server starts.
const RANGE: Range<u16> = 11_000..32_000;

pub struct Ports {
    /// One for each of [`KINDS`].
    numbers: Vec<u16>,
    reservations: Mutex<Vec<TcpListener>>,
}

impl Ports {
    pub fn reserve() -> anyhow::Result<Self> {
        let start = RandomState::new().hash_one(()) as usize % RANGE.len();
        let candidates = RANGE.cycle().skip(start).take(RANGE.len());
        let (numbers, reservations): (Vec<_>, Vec<_>) = candidates
            .filter_map(|port| Some((port, TcpListener::bind((Ipv4Addr::LOCALHOST, port)).ok()?)))
            .take(KINDS.len())
            .unzip();
        ensure!(
            numbers.len() == KINDS.len(),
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
        KINDS.into_iter().zip(self.numbers.iter().copied())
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
