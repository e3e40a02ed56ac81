//! A sweep ends with the same CSV however it is broken up.

use std::time::Duration;

use crate::support::{Desk, wait_until};

const SWEEP: &str =
    "sweep circle --model orca --vary crowd.count=4:12:4 --vary params.social-force.range=1,2 --seeds 8";
const RUNS: usize = 48;

fn unbroken(desk: &Desk) -> String {
    desk.ok(&format!("{SWEEP} --out whole.csv --threads 1"));
    assert_eq!(desk.lines("whole.csv"), 1 + RUNS);
    desk.read("whole.csv")
}

#[test]
fn killed_at_random_moments_it_ends_with_the_same_csv() {
    let desk = Desk::new();
    let (expected, mut unfinished) = (unbroken(&desk), 0);
    for round in 0..40_u64 {
        let (before, chance) = (desk.lines("s.csv"), round.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40);
        let mut child = desk.start(&format!("{SWEEP} --out s.csv --threads {}", 1 + round % 3));
        // Half of the kills fall in starting up, and half among the runs.
        if round % 2 == 1 {
            wait_until(|| desk.lines("s.csv") > before || child.try_wait().unwrap().is_some());
        }
        std::thread::sleep(Duration::from_micros(chance % 6000));
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(desk.lines("s.csv") >= before, "runs were lost");
        unfinished += usize::from((2..=RUNS).contains(&desk.lines("s.csv")));
    }
    assert!(unfinished > 0, "no kill fell in the middle");
    desk.ok(&format!("{SWEEP} --out s.csv"));
    assert_eq!(desk.read("s.csv"), expected);
}

#[test]
fn a_run_that_is_in_the_file_is_not_done_again() {
    let desk = Desk::new();
    let marked = unbroken(&desk).replace(",ok,4,", ",ok,444,");
    desk.write("s.csv", &marked[..marked.len() * 2 / 3]);
    desk.ok(&format!("{SWEEP} --out s.csv"));
    assert!(marked.contains(",444,") && desk.read("s.csv") == marked);
}

#[test]
fn shards_merge_into_the_same_csv_even_if_they_are_cut_anew() {
    let desk = Desk::new();
    let expected = unbroken(&desk);
    assert_eq!(desk.json(&format!("{SWEEP} --out s.csv --shard 1/3"))["done"], 16);
    desk.refuses(&format!("{SWEEP} --out s.csv --merge"), &["32 runs are missing"]);
    for shard in ["2/2", "1/2"] {
        assert_eq!(desk.json(&format!("{SWEEP} --out s.csv --shard {shard}"))["done"], 16);
    }
    desk.ok(&format!("{SWEEP} --out s.csv --merge"));
    assert_eq!(desk.read("s.csv"), expected);
    assert!(!desk.path("s.csv.shards").exists());
}

#[test]
fn a_failed_run_is_a_row_and_can_be_retried() {
    let desk = Desk::new();
    let sweep = "sweep hall.toml --vary world.file=late.wkt,here.wkt --out s.csv";
    let floor = "POLYGON ((0 0, 10 0, 10 4, 0 4))";
    desk.write("here.wkt", floor);
    desk.refuses(sweep, &["run 1 failed", "late.wkt", "no such file"]);
    assert!(desk.read("s.csv").contains("1,late.wkt,1,failed,") && desk.read("s.csv").contains("2,here.wkt,1,ok,3,3,"));
    desk.write("late.wkt", floor);
    desk.refuses(sweep, &["--retry"]);
    assert_eq!(desk.json(&format!("{sweep} --retry"))["failed"], 0);
}

#[test]
fn a_file_of_anything_else_is_left_alone() {
    let desk = Desk::new();
    let sweep = "sweep hall.toml --model orca --vary agent.crowd==1+1,b --vary agent.heading=-90 --out s.csv";
    desk.ok(sweep);
    let before = desk.read("s.csv");
    assert!(before.contains("\n1,'=1+1,-90,1,ok,"));
    for change in
        ["--seeds 2", "--seed 5", "--set duration=20", "--set agent.2.speed=1", "--vary dt=0.1", "--line 5,0,5,4"]
    {
        desk.refuses(&format!("{sweep} {change}"), &["s.csv", "another sweep"]);
    }
    desk.write("hall.toml", desk.read("hall.toml") + "# A comment changes nothing.\n");
    desk.ok(sweep);
    assert_eq!(desk.read("s.csv"), before);

    desk.write("s.csv", "x,y\n1,2\n");
    desk.refuses(sweep, &["not the CSV of a sweep"]);
    assert_eq!(desk.read("s.csv"), "x,y\n1,2\n");
}

#[cfg(unix)]
#[test]
fn a_second_sweep_is_kept_out_and_ctrl_c_keeps_what_is_done() {
    let desk = Desk::new();
    let sweep = "sweep hall.toml --model orca --set agent.stay=true --vary duration=1,1e7 --out s.csv";
    let child = desk.start(sweep);
    wait_until(|| desk.lines("s.csv") == 2);
    let second = desk.command(&format!("{sweep} --merge")).output().unwrap();
    assert!(crate::support::interrupt(child).contains("the same command goes on"));
    assert!(String::from_utf8_lossy(&second.stderr).contains("another sweep is writing"));
    assert_eq!(desk.lines("s.csv"), 2);
}

#[cfg(unix)]
#[test]
fn a_shard_that_cannot_be_read_is_never_deleted_and_stops_no_other() {
    let desk = Desk::new();
    let sweep = "sweep hall.toml --model orca --seeds 4 --out s.csv";
    desk.ok(&format!("{sweep} --shard 1/2"));
    let (shard, away) = (desk.path("s.csv.shards/1-of-2.csv"), desk.path("away.csv"));
    std::fs::rename(&shard, desk.path("kept.csv")).unwrap();
    std::os::unix::fs::symlink(&away, &shard).unwrap();
    // A loop of links fails as a stale handle does: with an error that is not "not found".
    std::os::unix::fs::symlink(&shard, &away).unwrap();
    desk.ok(&format!("{sweep} --shard 2/2"));
    desk.refuses(&format!("{sweep} --merge"), &["1-of-2.csv"]);
    std::fs::remove_file(&away).unwrap();
    desk.refuses(&format!("{sweep} --merge"), &["2 runs are missing"]);
    std::fs::rename(desk.path("kept.csv"), &away).unwrap();
    assert_eq!(desk.json(&format!("{sweep} --merge"))["done"], 4);
}

#[test]
fn a_varied_file_may_be_mended_but_not_changed_under_its_runs() {
    let desk = Desk::new();
    let hall = |width: u32| format!("POLYGON ((0 0, 10 0, 10 {width}, 0 {width}, 0 0))");
    let sweep = "sweep hall.toml --model orca --vary world.file=a.wkt,\"b.wkt\",c.wkt --retry --out";
    desk.write("a.wkt", hall(4));
    desk.write("b.wkt", hall(5));
    desk.refuses(&format!("{sweep} s.csv"), &["c.wkt"]);
    desk.write("c.wkt", hall(6));
    desk.ok(&format!("{sweep} s.csv"));
    desk.ok(&format!("{sweep} whole.csv"));
    for (name, width) in [("a.wkt", 4), ("b.wkt", 5), ("c.wkt", 6)] {
        desk.write(name, hall(3));
        desk.refuses(&format!("{sweep} s.csv"), &["s.csv", "write to another file"]);
        desk.write(name, hall(width));
    }
    assert_eq!(desk.read("s.csv"), desk.read("whole.csv"));
}

#[test]
fn a_column_of_the_user_s_own_is_never_lost() {
    let desk = Desk::new();
    let sweep = "sweep hall.toml --model orca --seeds 2 --out s.csv";
    desk.ok(sweep);
    let plain = desk.read("s.csv");
    for place in 0..=plain.lines().next().unwrap().split(',').count() {
        let with_note = |line: &str| {
            let mut cells: Vec<&str> = line.split(',').collect();
            cells.insert(place, "note");
            cells.join(",") + "\n"
        };
        let noted: String = plain.lines().map(with_note).collect();
        desk.write("s.csv", &noted);
        desk.refuses(sweep, &["s.csv", "write to another file"]);
        assert_eq!(desk.read("s.csv"), noted);
    }
}

#[test]
fn an_unfinished_sweep_of_the_first_release_is_resumed() {
    let (desk, released) = (Desk::new(), include_str!("../../../../tests/released/8e5e34b/sweep.csv"));
    desk.write("scene.toml", include_str!("../../../../tests/released/8e5e34b/scene.toml"));
    desk.write("s.csv", &released[..released.find("\n6,").unwrap() + 9]);
    desk.ok("sweep scene.toml --vary model.steering=gbm,orca --seeds 3 --out s.csv");
    let text = desk.read("s.csv");
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    assert!(released.lines().zip(&rows).take(6).all(|(old, new)| old.split(',').take(16).eq(new[..16].to_vec())));
    assert_eq!([rows[0][16], rows[5][16], rows[6][rows[0].len() - 1]], ["overruled", "", "2"]);
    assert!(rows[6][16].parse::<f64>().is_ok());
}
