//! Sets of global scopes.

use crate::idl::Attributes;

/// What results call each scope, and the words of `[Exposed]` that take it in.
const SCOPES: [(&str, &[&str]); 9] = [
    ("Window", &["Window", "*"]),
    ("Worker", &["DedicatedWorker", "Worker", "*"]),
    ("SharedWorker", &["SharedWorker", "Worker", "*"]),
    ("ServiceWorker", &["ServiceWorker", "Worker", "*"]),
    ("AnimationWorklet", &["AnimationWorklet", "Worklet", "*"]),
    ("AudioWorklet", &["AudioWorklet", "Worklet", "*"]),
    ("LayoutWorklet", &["LayoutWorklet", "Worklet", "*"]),
    ("PaintWorklet", &["PaintWorklet", "Worklet", "*"]),
    (
        "RTCIdentityProvider",
        &["RTCIdentityProvider", "RTCIdentityProviderGlobalScope"],
    ),
];

/// One bit for each of [`SCOPES`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Exposure(u16);

impl Exposure {
    pub const NONE: Self = Self(0);
    pub const WINDOW: Self = Self(0b1);
    pub const WORKERS: Self = Self(0b1110);

    /// What `[Exposed]` says, if it is there.
    pub fn of(attributes: &Attributes<'_>) -> Option<Self> {
        if !attributes.has("Exposed") {
            return None;
        }
        let words = attributes.values("Exposed");
        let scopes = SCOPES
            .iter()
            .enumerate()
            .filter(|(_, (_, own))| words.iter().any(|word| own.contains(word)));
        Some(Self(scopes.map(|(index, _)| 1 << index).sum()))
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.and(other) != Self::NONE
    }

    pub fn names(self) -> impl Iterator<Item = &'static str> {
        SCOPES
            .iter()
            .enumerate()
            .filter(move |(index, _)| self.0 & (1 << index) != 0)
            .map(|(_, (name, _))| *name)
    }
}
