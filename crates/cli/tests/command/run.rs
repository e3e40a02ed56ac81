//! The flags and output of `run` that outside scripts rely on.

use crate::support::{Desk, number};

#[test]
fn text_has_a_row_for_each_agent_and_frame() {
    let desk = Desk::new();
    let summary = desk.json("run hall.toml --out run.txt");
    assert_eq!((&summary["agents"], &summary["arrived"]), (&3.into(), &3.into()));
    assert!(number(&summary["step_seconds"]) > 0.0);
    assert!(desk.read("run.txt").contains("# framerate: 10 fps\n# id frame x/m y/m\n"));

    let rows = desk.rows("run.txt");
    assert_eq!(rows[..2], [[1.0, 0.0, 1.0, 2.0], [2.0, 0.0, 9.0, 2.1]]);
    assert_eq!(rows.iter().find(|row| row[0] == 3.0), Some(&[3.0, 20.0, 1.0, 0.5]));
    assert_eq!(number(&summary["agent_steps"]), rows.len() as f64 - 3.0);
}

#[test]
fn whoever_leaves_by_an_exit_has_one_more_row_for_pedpy_and_render_adds_none() {
    let desk = Desk::new();
    let people = "[[crowd]]\ncount = 5\narea = [[5, 1], [9, 3]]";
    let floor = "[world]\nwalkable = 'POLYGON ((0 0, 10 0, 10 4, 0 4, 0 0))'";
    desk.write("door.toml", format!("{floor}\n[[exit]]\nline = [[10, 1], [10, 3]]\n{people}"));
    desk.ok("run door.toml --model orca --out run.txt --out run.sqlite --out run.csv");
    let [text, database, table] = ["txt", "sqlite", "csv"].map(|kind| {
        desk.ok(&format!("render run.{kind} --out copy.txt"));
        desk.rows("copy.txt")
    });
    assert!(text == desk.rows("run.txt") && database == text);
    assert_eq!([&text, &table].map(|rows| rows.iter().filter(|row| row[2] > 10.0).count()), [10, 5]);
    assert_eq!((table.len(), text.len()), (desk.lines("run.csv") - 1, table.len() + 5));
}

#[test]
fn a_file_in_which_pedpy_would_add_up_the_storeys_gets_a_warning() {
    let desk = Desk::new();
    let notes = desk.notes("run school --set crowd.count=1 --set duration=0.1 --out s.txt --out s.db --out s.csv");
    assert!(["s.txt", "s.db"].iter().all(|name| notes.contains(&format!("{name} keeps the 5 levels"))), "{notes}");
    assert!(!notes.contains("s.csv keeps") && !desk.notes("run hall.toml --out s.txt").contains("PedPy"));
}

#[test]
fn model_set_and_seed_change_the_run_and_threads_do_not() {
    let desk = Desk::new();
    let run = |flags: &str| {
        desk.ok(&format!("run circle --set crowd.count=20 --set duration=6 --out run.txt {flags}"));
        desk.read("run.txt")
    };
    let plain = run("--threads 1");
    assert!(run("--threads 3") == plain);
    assert!(run("--set params.vision.backend=cpu --model gbm --seed 1") == plain);
    for flags in ["--seed 2", "--model osv", "--set params.vision.fov_x=60"] {
        assert!(run(flags) != plain, "{flags}");
    }
}

#[test]
fn every_model_of_the_interface_runs() {
    let desk = Desk::new();
    for model in ["gbm", "osv", "social", "flocking", "biocrowds", "orca", "social-force"] {
        assert_eq!(desk.json(&format!("run hall.toml --model {model}"))["steering"], model);
    }
}

#[test]
fn a_run_in_which_nobody_arrives_still_succeeds() {
    assert_eq!(Desk::new().json("run hall.toml --set duration=1")["arrived"], 0);
}

#[test]
fn frames_inside_a_jump_are_absent() {
    let desk = Desk::new();
    desk.ok("run hall.toml --jump 1:3 --out run.txt");
    let frames: Vec<f64> = desk.rows("run.txt").iter().filter(|row| row[0] == 1.0).map(|row| row[1]).collect();
    assert_eq!(frames[9..13], [9.0, 10.0, 30.0, 31.0]);
}

#[test]
fn a_resumed_run_goes_on_as_the_unbroken_one() {
    let desk = Desk::new();
    desk.ok("run hall.toml --out whole.txt");
    desk.ok("run hall.toml --set duration=1.5 --save state");
    desk.ok("run hall.toml --resume state --out rest.txt");
    let mut expected = desk.rows("whole.txt");
    expected.retain(|row| row[1] >= 15.0);
    assert_eq!(desk.rows("rest.txt"), expected);
    desk.refuses("run hall.toml --resume state --seed 2", &["state", "different scenario", "seed"]);
    desk.refuses("run hall.toml --resume hall.toml", &["not a Passerby checkpoint"]);
}

#[test]
fn resuming_keeps_what_any_output_held() {
    let desk = Desk::new();
    let kinds = ["txt", "csv", "sqlite", "eth", "svg", "html"];
    let outputs = kinds.map(|kind| format!("--out run.{kind}")).join(" ");
    let contents = |stem: &str| kinds.map(|kind| std::fs::read(desk.path(&format!("{stem}.{kind}"))).unwrap());
    desk.ok(&format!("run hall.toml --set duration=1.5 --save state {outputs}"));
    for kept in ["run.before-15", "run.before-15-2"] {
        let before = contents("run");
        desk.ok(&format!("run hall.toml --resume state {outputs}"));
        assert!(contents(kept) == before);
        assert_eq!(desk.rows("run.txt")[0][1], 15.0);
    }
}

#[test]
fn after_a_kill_no_data_file_ends_before_the_checkpoint() {
    let desk = Desk::new();
    let endless = "run hall.toml --model orca --set agent.stay=true --set duration=1e7";
    let mut child =
        desk.start(&format!("{endless} --out a.txt --out a.csv --out a.sqlite --save state --save-every 1"));
    crate::support::wait_until(|| desk.path("state").exists());
    child.kill().unwrap();
    child.wait().unwrap();
    let saved = number(&desk.json(&format!("{endless} --set duration=1 --resume state"))["time"]);
    for file in ["a.txt", "a.csv", "a.sqlite"] {
        assert!(number(&desk.json(&format!("measure {file}"))["duration"]) > saved - 1e-6, "{file}");
    }
}

#[test]
fn names_stay_text_in_every_file() {
    let desk = Desk::new();
    desk.ok("run hall.toml --set agent.1.crowd=</script><b> --set agent.2.crowd==1+1 --set title=</title><b> \
             --out run.html --out run.svg --out run.csv");
    assert!(!desk.read("run.html").contains("<b>") && !desk.read("run.svg").contains("<b>"));
    assert!(desk.read("run.csv").contains(",</script><b>,") && desk.read("run.csv").contains(",'=1+1,"));
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_files_that_open() {
    use crate::support::{interrupt, wait_until};

    let desk = Desk::new();
    let endless = "hall.toml --model orca --set agent.stay=true --set duration=1e7";
    let child = desk.start(&format!("run {endless} --out run.txt --out run.sqlite --out run.html --save state"));
    wait_until(|| desk.lines("run.txt") > 100);
    assert!(interrupt(child).contains("interrupted"));
    assert_eq!(desk.json("measure run.txt")["duration"], desk.json("measure run.sqlite")["duration"]);
    assert!(desk.read("run.html").trim_end().ends_with("</html>"));
    desk.ok(&format!("run {endless} --set duration=1 --resume state"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_named() {
    let desk = Desk::new();
    for name in ["full.txt", "full.csv", "full.html", "full.png"] {
        std::os::unix::fs::symlink("/dev/full", desk.path(name)).unwrap();
        desk.refuses(&format!("run hall.toml --out {name}"), &[name, "the disk is full"]);
    }
}
