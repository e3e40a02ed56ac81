//! What people learnt, within a budget, packed as `page/knowledge.js` expects it.

use std::collections::BTreeMap;

use super::packer::Packer;
use crate::KnowledgeNote;
use crate::frame_sampler::is_chosen;

/// Of lessons and of the people who have them, together. Each takes about four bytes.
const MAX_ENTRIES: usize = 250_000;

pub(super) struct Lessons {
    /// For each person: one more than the hundredths of a second, or zero; and the numbers of two texts.
    people: BTreeMap<u64, Vec<[u64; 3]>>,
    texts: BTreeMap<String, u64>,
    entries: usize,
    one_in: u64,
}

impl Lessons {
    pub(super) fn new() -> Self {
        Self { people: BTreeMap::new(), texts: BTreeMap::new(), entries: 0, one_in: 1 }
    }

    pub(super) fn add(&mut self, id: u64, lessons: &[KnowledgeNote]) {
        if !is_chosen(id, self.one_in) {
            return;
        }
        self.entries += lessons.len() + usize::from(!self.people.contains_key(&id));
        let own = self.people.entry(id).or_default();
        for KnowledgeNote { time, fact, source } in lessons {
            let [fact, source] = [fact, source].map(|text| {
                let next = self.texts.len() as u64;
                *self.texts.entry(text.clone()).or_insert(next)
            });
            own.push([time.map_or(0, |time| (time * 100.0 + 1.0).round() as u64), fact, source]);
        }
        while self.entries > MAX_ENTRIES && self.people.len() > 1 && self.one_in < 1 << 32 {
            self.one_in *= 2;
            self.people.retain(|&id, _| is_chosen(id, self.one_in));
            self.entries = self.people.values().map(|own| 1 + own.len()).sum();
        }
    }

    /// For each of `ids`: 0 if nothing is said of them, 1 if that was left out, or else 2 and their lessons.
    pub(super) fn pack(&self, packer: &mut Packer, ids: &[u64]) {
        let mut texts = Vec::from_iter(&self.texts);
        texts.sort_by_key(|text| text.1);
        packer.list(&texts, |packer, text| packer.text(text.0));
        packer.list(if self.people.is_empty() { &[] } else { ids }, |packer, id| match self.people.get(id) {
            None => packer.whole(u64::from(!is_chosen(*id, self.one_in))),
            Some(own) => {
                packer.whole(2);
                packer.list(own, |packer, lesson| lesson.iter().for_each(|&number| packer.whole(number)));
            }
        });
    }

    pub(super) fn note(&self) -> Option<String> {
        (self.one_in > 1).then(|| format!("What people know is kept for one in {}.", self.one_in))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn over_the_budget_fewer_people_keep_all_of_their_lessons() {
        let (mut lessons, some) = (Lessons::new(), vec![KnowledgeNote::new(Some(1.0), "", ""); 50]);
        (0..2).flat_map(|_| 1..=4000).for_each(|id| lessons.add(id, &some));
        assert_eq!(lessons.note().unwrap(), "What people know is kept for one in 2.");
        assert!(lessons.entries <= MAX_ENTRIES && lessons.people.values().all(|own| own.len() == 100));
    }
}
