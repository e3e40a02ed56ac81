//! Checkpoints. The input is a list of edits to a sound one, whose checksum is then put right so that it is read.
#![no_main]

use std::sync::LazyLock;

use passerby_scenario::Scenario;

/// The signature, the version and the checksum.
const HEADER: usize = 28;

static SCENARIO: LazyLock<Scenario> = LazyLock::new(|| Scenario::from_text(passerby_fuzz::SCENARIO).unwrap());
static SOUND: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let (file, mut simulation) = (tempfile::NamedTempFile::new().unwrap(), SCENARIO.build().unwrap());
    (0..2).try_for_each(|_| simulation.step()).and_then(|()| simulation.save(&file)).unwrap();
    std::fs::read(file.path()).unwrap()
});

libfuzzer_sys::fuzz_target!(|edits: &[u8]| {
    let mut bytes = SOUND.clone();
    for &[low, high, kind, byte] in edits.as_chunks().0 {
        let at = usize::from(u16::from_le_bytes([low, high])) % bytes.len();
        match kind % 4 {
            0 => bytes.insert(at, byte),
            1 if bytes.len() > HEADER => _ = bytes.remove(at),
            _ => bytes[at] = byte,
        }
    }
    let sum = crc32fast::hash(&bytes[HEADER..]);
    bytes[HEADER - 4..HEADER].copy_from_slice(&sum.to_le_bytes());
    let (file, mut simulation) = (tempfile::NamedTempFile::new().unwrap(), SCENARIO.build().unwrap());
    std::fs::write(&file, bytes).unwrap();
    let outcome = simulation.resume(&file);
    assert!(outcome.is_ok() || !edits.is_empty());
    assert!(simulation.samples().iter().flat_map(|sample| sample.position).all(f64::is_finite));
});
