use std::fs;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use passerby_lab::{Error, Sweep, SweepResults};
use passerby_scenario::Scenario;
use proptest::prelude::*;

use crate::{damaged, seeded};

/// Written by release 0.1.0. Never change it.
const FIRST_RELEASE: &str = include_str!("../fixtures/sweep-v1.csv");

fn open(bytes: impl AsRef<[u8]>) -> Result<SweepResults, Error> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    SweepResults::open(&file)
}

#[test]
fn the_first_release_s_results_still_open() {
    let results = open(FIRST_RELEASE).unwrap();
    assert_eq!(results.keys(), ["model.steering", "crowd.radius"]);
    let runs: Vec<_> = results.runs().collect();
    assert_eq!(runs.len(), 8);
    assert_eq!((runs[5].number, runs[5].seed, runs[5].values.join(" ")), (6, 2, "orca 0.2".to_owned()));
    assert!(runs[5].error.is_none() && runs[5].figure("flow").is_some());
    assert!(runs[7].error.is_some() && runs[7].figure("agents").is_none());
}

#[test]
fn exits_get_columns_however_many_each_run_has() {
    let text = "world.walkable = 'POLYGON ((0 0, 9 0, 9 4, 0 4))'\nmodel.steering = 'orca'\n\
                agent = [{ position = [2, 2] }, { position = [3, 1] }, { position = [7, 2] }]";
    let (west, east) = ("{ name = '=west', area = [[0, 0], [1, 4]] }", "{ name = 'east', area = [[8, 0], [9, 4]] }");
    let sweep =
        Sweep::new(Scenario::from_text(text).unwrap()).vary("exit", &format!("[{west}],[{west}, {east}],[{east}]"));
    let (sweep, folder) = (sweep.unwrap(), tempfile::tempdir().unwrap());
    let path = folder.path().join("s.csv");
    let results = sweep.run(&path, |_, _| assert!(SweepResults::open(&path).is_ok())).unwrap();
    let counts = results.runs().map(|run| ["exit_1_count", "exit_2_count"].map(|column| run.figure(column)));
    assert!(counts.eq([[Some(3.0), None], [Some(2.0), Some(1.0)], [Some(3.0), None]]));
    let first = results.runs().next().unwrap();
    assert!(first.figure("exit_1_first") < first.figure("exit_1_last") && first.figure("overruled").is_some());
    assert_eq!(first.figure("exit_1_last"), first.figure("last_arrival"));
    assert!(SweepResults::open(&path).unwrap().runs().eq(results.runs()));
    assert!(fs::read_to_string(&path).unwrap().contains(",'=west,2,"));
}

#[test]
fn a_copy_saved_by_a_spreadsheet_reads_the_same() {
    let numbers = |text: &str| {
        let figures = |run: &passerby_lab::SweepRun| (run.number, run.figure("mean_travel_time"), run.figure("flow"));
        open(text).unwrap().runs().map(figures).collect::<Vec<_>>()
    };
    let resaved =
        format!("\u{feff}{}", FIRST_RELEASE.trim_end().replace(',', ";").replace('.', ",").replace('\n', "\r\n"));
    assert_eq!(numbers(&resaved), numbers(FIRST_RELEASE));
}

#[test]
fn later_versions_and_repeated_runs_are_refused() {
    assert!(open(FIRST_RELEASE.replace(",1\n", ",3\n")).unwrap_err().cause().contains("this release reads 1 to 2"));
    assert!(open(FIRST_RELEASE.replace("\n2,", "\n1,")).unwrap_err().cause().contains("twice"));
}

/// With quoted cells, failures and letters of several bytes, all of which a kill can cut in two.
fn awkward_sweep() -> Sweep {
    let scenario = Scenario::from_text("duration = 0.3\nmodel.steering = 'orca'\nagent = [{ position = [0, 0] }]");
    let sweep = Sweep::new(scenario.unwrap()).vary("agent.goal", "[1, 2],日本語");
    sweep.and_then(|sweep| sweep.vary("agent.crowd", "\"é,1\",=1")).unwrap()
}

static UNBROKEN: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    awkward_sweep().run(folder.path().join("s.csv"), |_, _| {}).unwrap();
    fs::read(folder.path().join("s.csv")).unwrap()
});

#[test]
fn a_file_cut_at_any_byte_keeps_its_whole_rows() {
    for end in UNBROKEN.iter().position(|&byte| byte == b'\n').unwrap()..UNBROKEN.len() {
        let whole_rows = UNBROKEN[..=end].iter().filter(|&&byte| byte == b'\n').count() - 1;
        assert_eq!(open(&UNBROKEN[..end]).unwrap().runs().len(), whole_rows, "cut at {end}");
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn only_the_missing_runs_are_done_and_the_file_ends_the_same(cut: prop::sample::Index) {
        let header = UNBROKEN.iter().position(|&byte| byte == b'\n').unwrap();
        let kept = &UNBROKEN[..header + cut.index(UNBROKEN.len() - header)];
        let (folder, done) = (tempfile::tempdir().unwrap(), AtomicUsize::new(0));
        let path = folder.path().join("s.csv");
        fs::write(&path, kept).unwrap();
        awkward_sweep().run(&path, |count, _| _ = done.fetch_max(count, Ordering::Relaxed)).unwrap();
        prop_assert_eq!(done.into_inner() + open(kept).unwrap().runs().len(), 4);
        prop_assert!(fs::read(&path).unwrap() == *UNBROKEN);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn damaged_results_are_read_as_finite_numbers_or_refused(text in damaged(FIRST_RELEASE)) {
        match open(text) {
            Ok(results) => prop_assert!(results.runs().filter_map(|run| run.figure("time")).all(f64::is_finite)),
            Err(error) => prop_assert!(error.path().is_some()),
        }
    }
}
