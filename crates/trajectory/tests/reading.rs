//! Other people's recordings, and what is refused.

use passerby_trajectory::{Layout, Point, ReadOptions, Recording, Unit};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const PEDPY: &str = include_str!("samples/pair.txt");
const ETH: &str = include_str!("samples/pair.eth");
const CSV: &str = include_str!("samples/pair.csv");
const LEVELS: &str = include_str!("samples/levels.txt");
const VADERE: &str = include_str!("samples/steps.traj");

fn content(text: &str, options: &ReadOptions) -> (f64, Vec<(u64, u64, Point)>) {
    let recording = Recording::from_text(text, options).unwrap();
    let rows = recording.tracks().flat_map(|track| track.samples()).map(|(frame, at)| (frame, at.id, at.position));
    (recording.header().frame_rate, rows.collect())
}

fn rewritten(row: impl Fn(u64, u64, Point) -> String) -> String {
    content(PEDPY, &ReadOptions::default()).1.into_iter().map(|(frame, id, place)| row(frame, id, place)).collect()
}

#[test]
fn formats_are_told_apart_by_content() {
    let expected = content(PEDPY, &ReadOptions::default());
    assert_eq!((expected.0, expected.1[5]), (2.5, (1, 2, [1.5, 4.5])));
    for text in [
        ETH.to_owned(),
        CSV.to_owned(),
        PEDPY.replace(' ', "\u{a0}"),
        CSV.replace(',', ";").replace('.', ",").to_uppercase(),
        PEDPY.replace('.', ",").to_uppercase(),
        rewritten(|frame, id, [x, y]| format!("{:e} {id} {x} {y}\n", (frame * 6 + 1) as f64)),
        "#framerate:2.5\n#X,Y: in mm\n".to_owned()
            + &rewritten(|frame, id, [x, y]| format!("{id} {frame} {} {}\n\n", x * 1000.0, y * 1000.0)),
    ] {
        assert_eq!(content(&text, &ReadOptions::default()), expected, "{text}");
    }
}

#[test]
fn other_programs_files_give_the_same_people() {
    let (none, expected) = (ReadOptions::default(), content(PEDPY, &ReadOptions::default()));
    let timed = |header: &str, row: fn(f64, u64, Point) -> String| {
        format!("{header}\n{}", rewritten(|frame, id, place| row(frame as f64 * 0.4, id, place) + "\n"))
    };
    let obsmat = rewritten(|frame, id, [x, y]| format!("{:e} {id} {x} 0 {y} 1 0 1\n", (6 * frame) as f64));
    let occupant = |id: u64| {
        let own = expected.1.iter().filter(|row| row.1 == id);
        let records = own
            .map(|(frame, _, [x, y])| format!(r#""{}": {{"position": {{"x": {x}, "y": {y}}}}}"#, *frame as f64 * 0.4));
        format!(r#""{id}": {{{}}}"#, records.collect::<Vec<_>>().join(","))
    };
    let named = |columns: &str| none.clone().columns(columns.parse().unwrap());
    for (text, options) in [
        (obsmat.clone(), none.clone()),
        (obsmat, none.clone().layout(Layout::Eth).frame_rate(15.0)),
        (ETH.to_owned(), none.clone().frame_rate(25.0)),
        (timed("time,pedID,posX,posY", |t, id, [x, y]| format!("{t},{id},{x},{y}")), none.clone()),
        (
            timed("t,id,name,x,y\ns,,,cm,cm", |t, id, [x, y]| format!("{t},{id},a,{},{}", x * 100.0, y * 100.0)),
            none.clone(),
        ),
        (timed("Time (ms);ID;X [m];Y [m]", |t, id, [x, y]| format!("{:.0};{id};{x};{y}", t * 1e3)), none.clone()),
        (
            timed("clock who east north", |t, id, [x, y]| format!("{t}  {id} {x} {y}")),
            named("time=Clock,id=who,x=east,y=north"),
        ),
        (timed("", |t, id, [x, y]| format!("{y},{x},{id},{t}")), named("y=1,x=2,id=3,time=4")),
        (format!("{{{}, {}}}", occupant(1), occupant(2)), none.clone()),
    ] {
        assert_eq!(content(&text, &options), expected, "{text}");
        assert_eq!(Recording::from_text(&text, &options).unwrap().warnings(), [""; 0], "{text}");
    }
    assert_eq!(content(ETH, &none.clone().frame_rate(2.5)), expected);

    let archive = Recording::open(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples/pair.h5"), &none).unwrap();
    let places: Vec<Point> = archive.tracks().flat_map(|track| track.samples()).map(|it| it.1.position).collect();
    assert_eq!(places, expected.1.iter().map(|row| row.2).collect::<Vec<_>>());
    assert_eq!((archive.header().frame_rate, archive.header().plan.walkable[0].area()), (2.5, 81.0));
}

#[test]
fn footsteps_are_interpolated() {
    let rows = [(1, 1, [1.25, 2.0]), (2, 1, [1.5, 2.25]), (3, 1, [1.5, 2.75])];
    assert_eq!(content(VADERE, &ReadOptions::default().frame_rate(2.0)), (2.0, rows.to_vec()));
}

#[test]
fn people_stand_between_the_end_of_a_step_and_the_next() {
    let header = VADERE.lines().nth(1).unwrap();
    let steps = "1 4 5 1 0 2 0 8\n2 0 0 0 5 1 5 8\n1 0 1 0 0 1 0 8\n2 2 3 1 5 2 5 8\n1 5 6 2 0 3 0 8";
    let rows = content(&format!("{header}\n{steps}"), &ReadOptions::default().frame_rate(1.0)).1;
    let xs = |id: u64| rows.iter().filter(|row| row.1 == id).map(|row| row.2[0]).collect::<Vec<_>>();
    assert_eq!((xs(1), xs(2)), (vec![0.0, 1.0, 1.0, 1.0, 1.0, 2.0], vec![1.0; 3]));
}

#[test]
fn one_name_among_the_ids_makes_them_all_names() {
    let text = |ids: [&str; 2]| {
        let rows = rewritten(|frame, id, [x, y]| format!("{},{},{x},{y}\n", ids[id as usize - 1], frame as f64 * 0.4));
        format!("id,t,x,y\n{rows}# the end\nlost,9,,\n")
    };
    let none = ReadOptions::default();
    for ids in [["2", "P1"], ["P2", "1"], ["Ann", "Bo"]] {
        assert_eq!(content(&text(ids), &none), content(PEDPY, &none));
    }
    assert_eq!(content(&text(["7", "9"]), &none).1[0].1, 7);
    assert!(Recording::from_text(&text(["1", "NaN"]), &none).is_err());
    assert!(Recording::from_text(&(text(["7", "9"]) + "Total,12,30,8\n"), &none).is_err());
}

#[test]
fn times_may_be_dates() {
    let text = |dates: [&str; 4]| {
        let rows = rewritten(|frame, id, [x, y]| format!("{id};{x};{y};{}\n", dates[frame as usize]));
        format!("id;x;y;timestamp\n{}", rows.lines().rev().collect::<Vec<_>>().join("\n"))
    };
    let none = ReadOptions::default();
    for dates in [
        ["2023-12-31 23:59:59.200", "2023-12-31 23:59:59.600", "2024-01-01 00:00:00", "2024-01-01 00:00:00.400000000"],
        ["2024-02-29T23:59:59,2", "2024-02-29T23:59:59,6", "2024-03-01T00:00", "2024-03-01T00:00:00,4"],
        [
            "2100-02-28T23:59:59.6Z",
            "2100-03-01 01:00:00+01:00",
            "2100-02-28 20:30:00.4 -0330",
            "2100-03-01T02:00:00.8+02",
        ],
    ] {
        assert_eq!(content(&text(dates), &none), content(PEDPY, &none), "{dates:?}");
        assert!(Recording::from_text(&text(dates), &none).unwrap().warnings()[0].ends_with(dates[0]));
    }
    for (odd, expected) in [
        ("2023-02-29 00:00:00", "is not a date"),
        ("2023-03-01 25:00:00", "is not a date"),
        ("0", "is not a date"),
        ("2023-03-01 00:00:09Z", "only some have a time zone"),
    ] {
        let text = text([odd, "2023-03-01 00:00:01", "2023-03-01 00:00:02", "2023-03-01 00:00:03"]);
        assert!(Recording::from_text(&text, &none).unwrap_err().cause().contains(expected), "{odd}");
    }
}

#[test]
fn what_is_doubtful_or_unused_gets_a_warning() {
    let table = |header: &str, row: fn(f64, u64, Point) -> String| {
        format!("{header}\n{}", rewritten(|frame, id, place| row(frame as f64 * 0.4, id, place) + "\n"))
    };
    for (text, expected) in [
        (table("t,id,x/m,y/m", |t, id, [x, y]| format!("{t},{id},{},{y}", x * 100.0)), "the `unit` or the frame rate"),
        (table("t,id,x/cm,y/cm", |t, id, [x, y]| format!("{t},{id},{x},{y}")), "move at only"),
        (table("t,id,x,y", |t, id, [x, _]| format!("{t},{id},{x},0")), "everyone's y is always 0"),
        (table("t,id,x,y,z", |t, id, [x, y]| format!("{t},{id},{x},{y},{}", id * 3)), "z goes from 3.0 to 6.0"),
        (table("t,id,x,y,run", |t, id, [x, y]| format!("{t},{id},{x},{y},1")), "[\"run\"] are not used"),
        (table("t,id,x,y", |t, id, [x, y]| format!("{t},P{id},{x},{y}")), "numbered from 1"),
        (table("t,id,x,y", |t, id, [x, y]| format!("{},{id},{x},{y}", t + 1.7e9)), "counted from the first"),
        (table("t,id,x,y", |t, id, [x, y]| format!("{t},{id},{x},{y}")) + "4,1,,", "1 row(s) without a position"),
        (table("t,id,x,y", |t, id, [x, y]| format!("{t},{id},{x},{y}")) + "1.6,2,50,0", "person 2 does at 1.2 s"),
    ] {
        let warnings = Recording::from_text(&text, &ReadOptions::default()).unwrap().warnings().join("\n");
        assert!(warnings.contains(expected), "{warnings:?} lacks {expected:?}");
    }
}

#[test]
fn a_file_without_a_header_needs_options() {
    for height in ["", " 183"] {
        let text = rewritten(|frame, id, [x, y]| format!("{id} {frame} {} {}{height}\n", x * 100.0, y * 100.0));
        let error = Recording::from_text(&text, &ReadOptions::default()).unwrap_err();
        assert!(error.cause().contains("its frame rate or its unit"));
        let options = ReadOptions::default().unit(Unit::Centimetres).frame_rate(2.5);
        assert_eq!(content(&text, &options), content(PEDPY, &ReadOptions::default()));
    }
}

#[test]
fn an_unclear_order_of_columns_is_not_guessed() {
    let text = "0 1 0 0\n0 2 0 1\n1 1 1 0\n1 2 1 1\n";
    assert!(Recording::from_text(text, &ReadOptions::default()).unwrap_err().cause().contains("give the layout"));
    assert_eq!(content(text, &ReadOptions::default().layout(Layout::Eth)).1[1], (1, 1, [1.0, 0.0]));
}

#[test]
fn motion_is_worked_out_from_positions() {
    let recording = Recording::from_text(PEDPY, &ReadOptions::default()).unwrap();
    let westward = recording.tracks().last().unwrap().first().1;
    assert_eq!((westward.velocity, westward.heading), ([-1.25, 0.0], std::f64::consts::PI));
    assert!(!recording.header().has_events);
}

#[test]
fn faults_are_refused_with_line_and_cause() {
    for (text, expected) in [
        (format!("{PEDPY}2 3 0 0"), "line 11: person 2 appears twice"),
        (format!("{PEDPY}3 3 nan 0"), "line 11: \"nan\" is not a finite number"),
        (format!("{PEDPY}3 3 1e20 0"), "line 11: person 3 has a number"),
        (format!("{PEDPY}3 -1 0 0"), "line 11: \"-1\" is not a whole number"),
        (format!("{PEDPY}3 3 0"), "line 11: \"3 3 0\" has fewer"),
        (format!("{PEDPY}3 99999999999 0 0"), "frame numbers end at"),
        (format!("# passerby format 3\n{PEDPY}"), "line 1: the file has format 3"),
        (PEDPY.replace("2.5 fps", "0 fps"), "the frame rate must be"),
        (CSV.replace("phone", "dance"), "line 6, column \"activity\": \"dance\" is not one of walk, talk, phone"),
        (CSV.replace("1,0.4,2", "1,0.9,2"), "line 7: the time does not rise evenly"),
        (rewritten(|frame, id, [x, y]| format!("{frame} {id} {} {}\n", x * 100.0, y * 100.0)), "give the unit"),
        ("# nothing\n".to_owned(), "holds no positions"),
    ] {
        let message = Recording::from_text(&text, &ReadOptions::default()).unwrap_err().to_string();
        assert!(message.contains(expected), "{message:?} lacks {expected:?}");
    }
    let error = Recording::from_text(PEDPY, &ReadOptions::default().frame_rate(25.0)).unwrap_err();
    assert!(error.cause().contains("as 2.5, but the option says 25"));
}

#[test]
fn sqlite_version_3_is_read_and_views_are_not() {
    let folder = tempfile::tempdir().unwrap();
    let open = |name: &str, trajectory: &str| {
        let metadata = "CREATE TABLE metadata (key, value); INSERT INTO metadata VALUES ('version', 3), ('fps', 25);";
        let path = folder.path().join(name);
        rusqlite::Connection::open(&path).unwrap().execute_batch(&format!("{metadata} {trajectory}")).unwrap();
        Recording::open(path, &ReadOptions::default())
    };
    let table =
        "CREATE TABLE trajectory_data (frame, id, pos_x, pos_y); INSERT INTO trajectory_data VALUES (0, 7, 1, 2)";
    assert_eq!(open("table", table).unwrap().tracks().next().unwrap().first().1.position, [1.0, 2.0]);
    let endless = "CREATE VIEW trajectory_data AS WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n) \
                   SELECT i frame, 1 id, 0 pos_x, 0 pos_y FROM n WHERE i < 0";
    assert!(open("view", endless).unwrap_err().cause().contains("no table trajectory_data"));
}

fn is_finite(recording: &Recording) -> bool {
    let mut samples = recording.frames().flat_map(|frame| frame.samples);
    samples.all(|sample| (sample.position[0] + sample.position[1] + sample.speed() + sample.heading).is_finite())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn damaged_text_is_finite_or_refused(
        sample in select(&[PEDPY, ETH, CSV, LEVELS, VADERE, include_str!("samples/occupants.json")]),
        edits in prop::collection::vec((any::<Index>(), "[-0-9.,#\"\n\t e]{0,3}|1e999|NaN"), 1..4),
    ) {
        let mut text: Vec<String> = sample.chars().map(String::from).collect();
        for (place, patch) in edits {
            *place.get_mut(&mut text) = patch;
        }
        prop_assert!(Recording::from_text(&text.concat(), &ReadOptions::default()).iter().all(is_finite));
    }

    #[test]
    fn rounded_times_give_their_frames(rate in select(&[0.5, 2.5, 16.0, 25.0, 29.97, 30.0]), first in 0..500u64) {
        let rows = (first..first + 900).map(|frame| format!("{:.3},1,{frame},0\n", frame as f64 / rate));
        let (found, rows) = content(&format!("time,id,x/cm,y/cm\n{}", rows.collect::<String>()), &ReadOptions::default());
        prop_assert!((found / rate - 1.0).abs() < 1e-4 && rows.iter().all(|row| row.2[0] == row.0 as f64 / 100.0));
    }

    #[test]
    fn a_damaged_archive_is_finite_or_refused(edits in prop::collection::vec(any::<(Index, u8)>(), 1..4)) {
        let (folder, mut bytes) = (tempfile::tempdir().unwrap(), include_bytes!("samples/pair.h5").to_vec());
        let used: Vec<usize> = (0..bytes.len()).filter(|&place| bytes[place] != 0).collect();
        edits.into_iter().for_each(|(place, byte)| bytes[*place.get(&used)] = byte);
        std::fs::write(folder.path().join("a.h5"), bytes).unwrap();
        prop_assert!(Recording::open(folder.path().join("a.h5"), &ReadOptions::default()).iter().all(is_finite));
    }

    #[test]
    fn a_damaged_database_is_finite_or_refused(edits in prop::collection::vec(any::<(Index, u8)>(), 1..4)) {
        static INTACT: std::sync::OnceLock<Vec<u8>> = std::sync::OnceLock::new();
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("run.sqlite");
        let save = || {
            Recording::from_text(PEDPY, &ReadOptions::default()).unwrap().save(&path).unwrap();
            std::fs::read(&path).unwrap()
        };
        let mut bytes = INTACT.get_or_init(save).clone();
        // Most of a small database is padding.
        let used: Vec<usize> = (0..bytes.len()).filter(|&place| bytes[place] != 0).collect();
        for (place, byte) in edits {
            bytes[*place.get(&used)] = byte;
        }
        std::fs::write(&path, bytes).unwrap();
        prop_assert!(Recording::open(path, &ReadOptions::default()).iter().all(is_finite));
    }
}
