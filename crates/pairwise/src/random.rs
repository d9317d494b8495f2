//! Random numbers that are the same in every run and on every machine.
//!
//! A library may change its sequence between versions, so this is a linear congruential generator of our own.

#[derive(Default)]
pub struct Random {
    state: u64,
}

impl Random {
    /// A number from 0 to `end - 1`.
    pub fn below(&mut self, end: usize) -> usize {
        const MULTIPLIER: u64 = 6_364_136_223_846_793_005;
        self.state = self.state.wrapping_mul(MULTIPLIER).wrapping_add(1);
        // The low bits have short periods.
        (((self.state >> 32) * end as u64) >> 32) as usize
    }
}
