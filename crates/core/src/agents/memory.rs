use std::marker::PhantomData;
use std::ops::Range;

use bytemuck::Pod;
use serde::{Deserialize, Serialize};

use crate::random::hash_name;

/// Names one record of type `T` in an agent's [`Memory`].
#[derive(Clone, Copy, Debug)]
pub struct MemoryKey<T>(u32, PhantomData<T>);

impl<T: Pod> MemoryKey<T> {
    /// A key from a name that no other plug-in uses. Change the name when the layout of `T` changes.
    pub const fn new(name: &str) -> Self {
        assert!(size_of::<T>() <= u16::MAX as usize, "a record holds at most 64 KiB");
        Self(hash_name(name) as u32, PhantomData)
    }

    fn header(&self) -> [u8; HEADER] {
        let (name, size) = (self.0.to_le_bytes(), (size_of::<T>() as u16).to_le_bytes());
        [name[0], name[1], name[2], name[3], size[0], size[1]]
    }
}

const HEADER: usize = 6;

/// What a steering model remembers about one agent. It follows the agent and is saved with the world.
///
/// A record is any plain-data type: a number, an array, or a struct that derives `bytemuck::Pod`.
///
/// ```
/// use passerby_core::{Memory, MemoryKey};
///
/// const PATIENCE: MemoryKey<f32> = MemoryKey::new("my-model patience");
/// let mut memory = Memory::default();
/// assert_eq!(memory.get(PATIENCE), None);
/// memory.set(PATIENCE, 2.5);
/// assert_eq!(memory.get(PATIENCE), Some(2.5));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Memory(Vec<u8>);

impl Memory {
    /// Brings both of its ends into the cache.
    #[inline]
    pub(crate) fn prefetch(&self) {
        std::hint::black_box((self.0.first().copied(), self.0.last().copied()));
    }

    /// The record under `key`, if one was set.
    #[inline]
    pub fn get<T: Pod>(&self, key: MemoryKey<T>) -> Option<T> {
        let at = self.find(key.header())?;
        Some(bytemuck::pod_read_unaligned(&self.0[at..at + size_of::<T>()]))
    }

    /// Stores `value` under `key`.
    #[inline]
    pub fn set<T: Pod>(&mut self, key: MemoryKey<T>, value: T) {
        let bytes = bytemuck::bytes_of(&value);
        match self.find(key.header()) {
            Some(at) => self.0[at..at + bytes.len()].copy_from_slice(bytes),
            None => self.0.extend(key.header().iter().chain(bytes)),
        }
    }

    /// The bytes of each item of the list under `key`.
    #[inline]
    pub(crate) fn list<T: Pod>(&self, key: MemoryKey<T>) -> impl Iterator<Item = &[u8]> {
        self.0[self.find_list(key.0).unwrap_or_default()].chunks_exact(size_of::<T>())
    }

    /// Stores a list under `key`, after the other records so that those stay close together. Says whether it fits.
    #[inline]
    pub(crate) fn set_list<T: Pod>(&mut self, key: MemoryKey<T>, items: impl ExactSizeIterator<Item = T>) -> bool {
        let Ok(size) = u16::try_from(items.len() * size_of::<T>()) else { return false };
        if let Some(old) = self.find_list(key.0) {
            self.0.drain(old.start - HEADER..old.end);
        }
        let (start, end) = (self.0.len() + HEADER, self.0.len() + HEADER + usize::from(size));
        // Doubling would waste more than all the rest of an agent.
        if end > self.0.capacity() {
            self.0.reserve_exact(end + end / 4 - self.0.len());
        }
        self.0.extend(key.0.to_le_bytes().into_iter().chain(size.to_le_bytes()));
        self.0.resize(end, 0);
        for (bytes, item) in self.0[start..].chunks_exact_mut(size_of::<T>()).zip(items) {
            bytes.copy_from_slice(bytemuck::bytes_of(&item));
        }
        true
    }

    fn find_list(&self, name: u32) -> Option<Range<usize>> {
        let mut at = 0;
        loop {
            let header = self.0.get(at..at + HEADER)?;
            let bytes = at + HEADER..at + HEADER + usize::from(u16::from_le_bytes([header[4], header[5]]));
            if header[..4] == name.to_le_bytes() && bytes.end <= self.0.len() {
                return Some(bytes);
            }
            at = bytes.end;
        }
    }

    #[inline]
    fn find(&self, wanted: [u8; HEADER]) -> Option<usize> {
        let mut at = 0;
        loop {
            let header = self.0.get(at..at + HEADER)?;
            let end = at + HEADER + usize::from(u16::from_le_bytes([header[4], header[5]]));
            if header == wanted && end <= self.0.len() {
                return Some(at + HEADER);
            }
            at = end;
        }
    }
}
