//! YAML maps, alone and laid over one another.

use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;
use minijinja::Value;

use crate::yaml::node::{Data, Node};

#[derive(Clone)]
pub struct Entry {
    pub key: Node,
    pub value: Node,
}

/// Entries in the order of their first appearance.
#[derive(Clone, Default)]
pub struct Map {
    entries: IndexMap<Arc<str>, Entry, foldhash::fast::RandomState>,
    /// The [`sketch`] of each key. A parameter is sought in many maps that lack it, and this spares hashing it for each.
    sketches: u64,
    by_constant: OnceLock<Box<foldhash::HashMap<Value, Node>>>,
}

/// A cheap one-bit hash of a key, from its length and first byte. A map whose `sketches` lack this
/// bit cannot hold the key.
fn sketch(key: &str) -> u64 {
    const SPREAD: usize = 7;
    let first_byte = key.bytes().next().map_or(0, usize::from);
    1 << ((key.len() * SPREAD + first_byte) % u64::BITS as usize)
}

impl Map {
    /// Adds an entry and returns the one that it replaces.
    pub fn insert(&mut self, entry: Entry) -> Option<Entry> {
        // The number 1 and the string '1' are different keys, and no file holds a NUL.
        let identity = match entry.key.data() {
            Data::Str(text, _) => Arc::clone(text),
            _ => format!("\0{}", entry.key.written()).into(),
        };
        self.sketches |= sketch(&identity);
        self.entries.insert(identity, entry)
    }

    #[inline]
    pub fn entry(&self, key: &str) -> Option<&Entry> {
        if self.sketches & sketch(key) == 0 {
            None
        } else {
            self.entries.get(key)
        }
    }

    pub fn get(&self, key: &str) -> Option<&Node> {
        self.entry(key).map(|entry| &entry.value)
    }

    /// Finds a key of any type, as Jinja sees it. The map must be complete.
    pub fn get_by_constant(&self, key: &Value) -> Option<&Node> {
        let index = self.by_constant.get_or_init(|| {
            let pairs = self
                .iter()
                .map(|entry| (entry.key.constant().clone(), entry.value.clone()));
            Box::new(pairs.collect())
        });
        index.get(key)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Entry> {
        self.entries.values()
    }
}

/// Maps laid over one another, of which the last that has a key counts.
pub struct Layers {
    nodes: Vec<Node>,
    sketches: u64,
}

impl Layers {
    /// Nodes that are no maps add nothing.
    pub fn new<'a>(nodes: impl Iterator<Item = &'a Node>) -> Self {
        let nodes: Vec<Node> = nodes.cloned().collect();
        Self {
            sketches: nodes
                .iter()
                .filter_map(Node::as_map)
                .fold(0, |all, map| all | map.sketches),
            nodes,
        }
    }

    pub fn maps(&self) -> impl DoubleEndedIterator<Item = &Map> {
        self.nodes.iter().filter_map(Node::as_map)
    }

    #[inline]
    pub fn entry(&self, key: &str) -> Option<&Entry> {
        if self.sketches & sketch(key) == 0 {
            None
        } else {
            self.maps().rev().find_map(|map| map.entry(key))
        }
    }
}
