//! The names of earlier releases, as their programs use them.

use std::sync::Arc;

use passerby_trajectory::figure::Map;
use passerby_trajectory::{Header, Insight, Recording, Sample, Writer};

#[test]
fn a_map_takes_a_recording_behind_any_pointer() {
    let mut recording = Recording::new(Header::new(10.0)).unwrap();
    recording.push_frame(0, &[Sample::new(1, [30.0, 40.0])]).unwrap();
    let shared = Arc::new(recording.clone());
    for map in [Map::new("").tracks(&recording), Map::new("").tracks(&shared), Map::new("").tracks(&&shared)] {
        let [x, y] = map.bounds().centre();
        assert!((x - 30.0).abs() < 1e-9 && (y - 40.0).abs() < 1e-9);
    }
}

#[test]
fn an_insight_is_a_perception_record() {
    let folder = tempfile::tempdir().unwrap();
    let page = |add: fn(&mut Writer, u64, &Insight)| {
        let path = folder.path().join("run.html");
        let mut writer = Writer::create(&path, &Header::new(10.0)).unwrap();
        assert!(writer.wants_insight(0, 1) && !writer.wants_insight(1, 1));
        add(&mut writer, 1, &Insight::default());
        writer.write_frame(0, &[Sample::new(1, [0.0, 0.0])]).unwrap();
        writer.finish().unwrap();
        std::fs::read(path).unwrap()
    };
    assert!(
        page(Writer::add_insight) == page(Writer::add_perception) && page(Writer::add_insight) != page(|_, _, _| {})
    );
}
