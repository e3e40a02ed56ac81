//! What the writer makes, read back.

use std::fs;
use std::path::PathBuf;

use passerby_trajectory::{
    Activity, Feature, FeatureKind, Flight, GazeTarget, Header, Level, PerceptionRecord, Plan, Point, Polygon,
    ReadOptions, Recording, Sample, Status, Writer, save_side_by_side,
};
use tempfile::TempDir;

const DATA: [&str; 4] = ["txt", "csv", "sqlite", "eth"];
const PICTURES: [&str; 4] = ["svg", "png", "gif", "html"];

fn place(extension: &str) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run").with_extension(extension);
    (folder, path)
}

fn open(path: &PathBuf) -> Recording {
    Recording::open(path, &ReadOptions::default()).unwrap()
}

fn pair(frame_rate: f64, frames: impl IntoIterator<Item = u64>) -> Recording {
    let mut recording = Recording::new(Header::new(frame_rate)).unwrap();
    for frame in frames {
        let person = |id| Sample::new(id, [395_000.0 + frame as f64 / frame_rate, 5_268_000.0 + 3.0 * id as f64]);
        recording.push_frame(frame, &[1, 2].map(person)).unwrap();
    }
    recording
}

fn rows(recording: &Recording) -> Vec<(u64, u64, Point)> {
    recording.tracks().flat_map(|track| track.samples()).map(|(frame, at)| (frame, at.id, at.position)).collect()
}

#[test]
fn positions_and_jumps_survive_every_data_format() {
    let recording = pair(2.5, (0..5).chain(40..45));
    for extension in DATA {
        let (_folder, path) = place(extension);
        recording.save(&path).unwrap();
        let copy = open(&path);
        assert_eq!((copy.header().frame_rate, rows(&copy)), (2.5, rows(&recording)), "{extension}");
    }
}

fn two_levels(upper: f64) -> Recording {
    let plan = Plan::from_wkt("POLYGON ((0 0, 9 0, 9 9, 0 9))").unwrap();
    let levels = vec![Level::new("ground", 0.0, plan.clone()), Level::new("=x/cm, in cm\né", upper, plan)];
    let mut recording = Recording::new(Header::new(10.0).levels(levels)).unwrap();
    for (frame, x, z) in [(0, 1.0, upper - 1.0), (1, 1.1, upper)] {
        let mut samples = [1, 2].map(|id| Sample::new(id, [x, 2.0]));
        (samples[0].z, samples[0].level) = (z, 1);
        recording.push_frame(frame, &samples).unwrap();
    }
    recording
}

#[test]
fn levels_and_heights_survive_or_are_refused() {
    let heights = |recording: &Recording| -> Vec<(f64, String, f64)> {
        let samples = recording.frames().flat_map(|frame| frame.samples);
        let levels = samples.map(|sample| (sample.z, &recording.header().levels[sample.level as usize]));
        levels.map(|(z, level)| (z, level.name.clone(), level.elevation)).collect()
    };
    for (extension, upper) in ["txt", "csv", "sqlite"].into_iter().flat_map(|it| [(it, 3.5), (it, 0.0), (it, -3.0)]) {
        let ((_folder, path), recording) = (place(extension), two_levels(upper));
        let warnings = recording.save_with_warnings(&path).unwrap();
        assert_eq!((heights(&open(&path)), rows(&open(&path))), (heights(&recording), rows(&recording)), "{extension}");
        assert_eq!(warnings.len(), usize::from(extension != "csv"));
    }
    assert!(two_levels(3.5).save(place("eth").1).unwrap_err().cause().contains("holds one floor"));
}

#[test]
fn a_basement_stays_a_number_in_csv() {
    let (_folder, path) = place("csv");
    let mut writer =
        Writer::create(&path, &Header::new(1.0).levels(vec![Level::new("-1", -3.0, Plan::default())])).unwrap();
    writer.write_frame(0, &[Sample::new(1, [0.0; 2])]).and_then(|()| writer.finish()).unwrap();
    assert!(fs::read_to_string(path).unwrap().ends_with(",-1,-3,2\n"));
}

#[test]
fn files_with_levels_keep_their_layout() {
    for (extension, sample) in
        [("txt", include_str!("samples/levels.txt")), ("csv", include_str!("samples/levels.csv"))]
    {
        let (_folder, path) = place(extension);
        two_levels(3.5).save(&path).unwrap();
        assert_eq!(fs::read_to_string(path).unwrap(), sample);
    }
}

#[test]
fn eth_text_is_resampled() {
    let (_folder, path) = place("eth");
    pair(3.0, 0..=6).save(&path).unwrap();
    assert_eq!(rows(&open(&path)), rows(&pair(2.5, 0..=5)));
}

#[test]
fn csv_keeps_every_field_and_awkward_names() {
    let names = ["=1+1", "a,\"b\"\nc", "</script><b>", "x;=1"];
    let mut sample = Sample::new(u64::MAX, [1.5, -2.0]);
    (sample.velocity, sample.heading, sample.gaze) = ([0.5, -1.0], 90f64.to_radians(), -45f64.to_radians());
    (sample.gaze_target, sample.gaze_target_id) = (GazeTarget::Avoided, Some(3));
    (sample.radius, sample.group, sample.hidden) = (0.25, Some(0), true);
    (sample.activity, sample.status) = (Activity::Phone, Status::NoRoute);
    (sample.events.bump, sample.events.talk_begins) = (true, true);
    let mut recording = Recording::new(Header::new(30.0).crowds(names)).unwrap();
    for crowd in 0..4 {
        sample.crowd = crowd;
        recording.push_frame(crowd.into(), &[sample]).unwrap();
    }
    let (_folder, path) = place("csv");
    recording.save(&path).unwrap();
    let copy = open(&path);
    assert!(copy.frames().eq(recording.frames()));
    assert_eq!(copy.header(), &recording.header().clone().title("run"));
    assert!(fs::read_to_string(path).unwrap().contains(",'=1+1,"));
}

#[test]
fn a_conversion_does_not_invent_events() {
    let (_folder, path) = place("csv");
    Recording::from_text(include_str!("samples/pair.txt"), &ReadOptions::default()).unwrap().save(&path).unwrap();
    assert!(!open(&path).header().has_events);
}

#[test]
fn sqlite_joins_floors_into_one_polygon() {
    let plan = Plan::from_wkt("MULTIPOLYGON (((0 0, 2 0, 2 2, 0 2)), ((1 0, 5 0, 5 2, 1 2)))").unwrap();
    let (_folder, path) = place("sqlite");
    pair(10.0, 0..2).with_plan(plan).save(&path).unwrap();
    assert_eq!(open(&path).header().plan.walkable.iter().map(|floor| floor.area()).collect::<Vec<_>>(), [10.0]);
}

#[test]
fn an_existing_file_outlives_a_run_that_never_starts() {
    for extension in DATA.into_iter().chain(PICTURES) {
        let (folder, path) = place(extension);
        fs::write(&path, "old").unwrap();
        assert!(Writer::create(&path, &Header::new(f64::NAN)).is_err());
        let mut writer = Writer::create(&path, &Header::new(10.0)).unwrap();
        assert!(writer.write_frame(0, &[Sample::new(1, [f64::NAN, 0.0])]).is_err());
        drop(writer);
        assert_eq!(fs::read_to_string(&path).unwrap(), "old", "{extension}");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);

        Writer::create(&path, &Header::new(10.0)).unwrap().finish().unwrap();
        assert_ne!(fs::read(&path).unwrap(), b"old", "{extension}");
    }
}

#[test]
fn a_dropped_writer_leaves_all_its_frames() {
    let recording = pair(2.5, 0..9);
    for extension in DATA {
        let (_folder, path) = place(extension);
        let mut writer = Writer::create(&path, recording.header()).unwrap();
        recording.frames().for_each(|frame| writer.write_frame(frame.number, frame.samples).unwrap());
        drop(writer);
        assert_eq!(rows(&open(&path)), rows(&recording), "{extension}");
    }
}

#[test]
fn misuse_is_refused() {
    let (folder, path) = place("txt");
    let header = Header::new(10.0);
    assert!(Writer::create(path.with_extension("mp4"), &header).unwrap_err().cause().contains("must end in"));
    assert!(Writer::create(folder.path().join("no/run.html"), &header).unwrap_err().cause().contains("does not exist"));
    let mut writer = Writer::create(&path, &header).unwrap();
    writer.write_frame(3, &[]).unwrap();
    assert!(writer.write_frame(3, &[]).unwrap_err().cause().contains("must rise"));
    assert!(writer.write_frame(4, &[Sample::default(); 2]).unwrap_err().cause().contains("twice"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_named() {
    for extension in ["txt", "csv", "eth"].into_iter().chain(PICTURES) {
        let (_folder, path) = place(extension);
        std::os::unix::fs::symlink("/dev/full", &path).unwrap();
        let error = pair(10.0, 0..3).save(&path).unwrap_err();
        assert_eq!((error.path(), error.cause()), (Some(path.as_path()), "the disk is full"));
    }
}

#[test]
fn a_long_run_is_sped_up_to_a_short_gif() {
    let (_folder, path) = place("gif");
    pair(1.0, 0..5000).save(&path).unwrap();
    let mut decoder = gif::DecodeOptions::new().read_info(fs::File::open(path).unwrap()).unwrap();
    let hundredths: u16 = std::iter::from_fn(|| decoder.read_next_frame().unwrap().map(|frame| frame.delay)).sum();
    assert!((2000..=2500).contains(&hundredths), "{hundredths}");
}

#[test]
fn only_replays_want_insight_and_less_as_they_fill() {
    let (_folder, path) = place("html");
    assert!(!Writer::create(path.with_extension("csv"), &Header::new(10.0)).unwrap().wants_perception(0, 1));
    let mut writer = Writer::create(&path, &Header::new(10.0)).unwrap();
    let wanted =
        |writer: &Writer, frame| (1..=100).filter(|&id| writer.wants_perception(frame, id)).collect::<Vec<_>>();
    assert_eq!([0, 1, 2].map(|frame| wanted(&writer, frame).len()), [100, 0, 100]);
    let mut record = PerceptionRecord::default();
    record.route = (0..2000).map(|step| [f64::from(step), 0.0]).collect();
    for frame in 0..400 {
        wanted(&writer, frame).into_iter().for_each(|id| writer.add_perception(id, &record));
        writer.write_frame(frame, &[Sample::new(1, [0.0, 0.0])]).unwrap();
    }
    assert!((1..100).contains(&wanted(&writer, 0).len()));
    writer.finish().unwrap();
    assert!(fs::read_to_string(path).unwrap().contains("are kept for one person in"));
}

#[test]
fn a_title_cannot_break_out_of_a_page_or_a_picture() {
    for extension in ["html", "svg"] {
        let (_folder, path) = place(extension);
        pair(10.0, 0..2).with_title("</script><b>/* script */\u{1}").save(&path).unwrap();
        let text = fs::read_to_string(path).unwrap();
        assert!(text.contains("/* script */") && !text.contains("<b>") && !text.contains('\u{1}'));
    }
}

/// Storeys joined by a stair each, with one of every other feature on the lowest. One person walks along each storey.
fn tower(storeys: u32) -> Recording {
    let plan = Plan::from_wkt("POLYGON ((0 0, 30 0, 30 14, 0 14, 0 0), (20 10, 26 10, 26 12, 20 12, 20 10))").unwrap();
    let levels = (0..storeys).map(|at| Level::new(format!("storey {at}"), 3.5 * f64::from(at), plan.clone()));
    let flight = |y: f64, head| Flight::new([[20.0, y + 2.0], [20.0, y]], [[26.0, y + 2.0], [26.0, y]], head);
    let stairs =
        (1..storeys).map(|at| Feature::new(format!("stair {at}"), at - 1, FeatureKind::Stair(flight(10.0, at))));
    let gate = |at: u8| (format!("gate {at}"), FeatureKind::Door([0.0, 0.7].map(|y| [14.0, f64::from(at) + y])));
    let others = [
        ("main <exit>", FeatureKind::Exit(Polygon::rectangle([0.0, 5.0], [1.0, 8.0]))),
        ("ramp", FeatureKind::Ramp(flight(1.0, 1))),
        ("escalator", FeatureKind::Escalator(flight(5.0, 1))),
        ("lift", FeatureKind::Lift(Polygon::rectangle([28.0, 0.0], [30.0, 2.0]))),
        ("售票处", FeatureKind::Desks(vec![[3.0, 13.0], [5.0, 13.0]])),
        ("售票处", FeatureKind::Queue(vec![[4.0, 12.0], [4.0, 10.0], [10.0, 10.0]])),
        ("platform", FeatureKind::WaitingArea(Polygon::rectangle([3.0, 0.5], [11.0, 4.0]))),
        ("wet", FeatureKind::Zone(Polygon::rectangle([15.0, 11.0], [18.0, 13.0]))),
    ];
    let others = others.into_iter().map(|(name, kind)| (name.to_owned(), kind)).chain((1..7).map(gate));
    let features = stairs.chain(others.map(|(name, kind)| Feature::new(name, 0, kind))).collect();
    let mut recording =
        Recording::new(Header::new(2.0).title("Tower").levels(levels.collect()).features(features)).unwrap();
    for frame in 0..4 {
        let walker = |level: u32| {
            let mut sample = Sample::new(level.into(), [2.0 + 5.0 * frame as f64, 6.0 + 0.2 * f64::from(level)]);
            sample.level = level;
            sample
        };
        recording.push_frame(frame, &(0..storeys).map(walker).collect::<Vec<_>>()).unwrap();
    }
    recording
}

#[test]
fn each_level_has_a_panel_with_its_own_people_and_names() {
    for storeys in [2, 20] {
        let (_folder, path) = place("svg");
        let tower = tower(storeys);
        tower.save(&path).unwrap();
        let text = fs::read_to_string(&path).unwrap();
        let panels: Vec<&str> = text.split("<svg x=").skip(1).collect();
        assert_eq!(panels.len(), storeys as usize);
        for (level, panel) in panels.iter().enumerate() {
            let has = |name: &str| panel.contains(&format!(">{name}</text>"));
            assert!(text.contains(&format!(">storey {level} ({} m)<", 3.5 * level as f64)));
            assert!((1..storeys as usize).all(|at| has(&format!("stair {at}")) == (at == level || at == level + 1)));
            for name in ["main &lt;exit&gt;", "lift", "售票处", "platform", "wet", "gate 1", "gate 6"] {
                assert_eq!(has(name), level == 0, "{name}");
            }
            // The end of one track, and the head of the queue.
            assert_eq!(panel.matches("<circle").count(), 1 + usize::from(level == 0));
        }
        save_side_by_side(&path, "", &[tower.clone(), pair(1.0, 0..2), tower]).unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap().matches(">Tower, storey 1<").count(), 2);
    }
}

/// The JSON of a binary glTF file, and its buffer.
fn gltf(recording: &Recording) -> (serde_json::Value, Vec<u8>) {
    let (_folder, path) = place("glb");
    recording.save(&path).unwrap();
    let file = fs::read(path).unwrap();
    let word = |at: usize| u32::from_le_bytes(file[at..at + 4].try_into().unwrap()) as usize;
    assert_eq!((&file[..4], word(8)), (&b"glTF"[..], file.len()));
    let (text, rest) = file[20..].split_at(word(12));
    (serde_json::from_slice(text).unwrap(), rest.get(8..).unwrap_or_default().to_vec())
}

#[test]
fn people_in_gltf_are_where_they_were_at_any_frame_rate() {
    for (frame_rate, frames) in [(0.5, 2), (10.0, 40), (16.0, 64), (25.0, 100), (250.0, 1000)] {
        let (json, buffer) = gltf(&pair(frame_rate, 0..=frames));
        let numbers = |accessor: &serde_json::Value| {
            let view = &json["accessors"][accessor.as_u64().unwrap() as usize]["bufferView"];
            let view = &json["bufferViews"][view.as_u64().unwrap() as usize];
            let [start, length] = ["byteOffset", "byteLength"].map(|key| view[key].as_u64().unwrap() as usize);
            Vec::from_iter(buffer[start..][..length].as_chunks().0.iter().map(|&it| f64::from(f32::from_le_bytes(it))))
        };
        let [east, north] = [0, 1].map(|axis| json["asset"]["extras"]["origin"][axis].as_f64().unwrap());
        // The first channel moves the first person.
        let sampler = &json["animations"][0]["samplers"][0];
        let (times, places) = (numbers(&sampler["input"]), numbers(&sampler["output"]));
        assert_eq!(times.len(), 121, "at {frame_rate} frames a second");
        for (time, [x, y, z]) in times.iter().zip(places.as_chunks().0) {
            let off = [east + x - 395_000.0 - time, north - z - 5_268_003.0, *y];
            assert!(off.iter().all(|off| off.abs() < 0.1), "{off:?} at {time} s");
        }
    }
}

#[test]
fn gltf_of_nobody_has_no_empty_arrays() {
    for plan in [Plan::default(), Plan::new(vec![Polygon::rectangle([0.0, 0.0], [4.0, 3.0])])] {
        let (json, _) = gltf(&Recording::new(Header::new(10.0).plan(plan.clone())).unwrap());
        assert!(json.as_object().unwrap().values().all(|value| value.as_array().is_none_or(|it| !it.is_empty())));
        assert_eq!(json["meshes"].as_array().map_or(0, Vec::len), 2 * plan.walkable.len());
    }
}
