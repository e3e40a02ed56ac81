//! An option that has no effect is never passed over in silence.

use crate::support::Desk;

#[test]
fn each_is_named_in_a_warning() {
    let desk = Desk::new();
    desk.ok("run hall.toml --model orca --set duration=4 --save saved --out run.csv");
    let (resumed, bench) = ("run hall.toml --model orca --resume saved", "bench --models orca --agents 4 --repeats 1");
    let sweep = "sweep hall.toml --model orca --vary dt=0.1 --out s.csv";
    let cases = [
        (resumed, "--jump 1:3", "--jump 1:3 is ignored"),
        (resumed, "--jump 1:5", "--jump 1:5 begins only at"),
        (resumed, "--jump 5:5", "--jump 5:5 is ignored"),
        (resumed, "--jump 25:28", "--jump 25:28 is ignored"),
        (resumed, "--set jump=[] --jump 4:5", "--set jump=[] is ignored"),
        (resumed, "--set model.steering=osv", "since --model decides"),
        (resumed, "--set seed=2 --seed 1", "since --seed decides"),
        (resumed, "--set duration=8 --set duration=9", "--set duration=8 is ignored"),
        (bench, "--set model.steering=osv", "since --models decides"),
        (bench, "--set params.vision.backend=gpu", "backend=gpu is ignored"),
        (bench, "--seconds 2 --set duration=1", "--seconds is ignored"),
        ("compare hall.toml --models orca --seeds 1", "--set model.steering=osv", "since --models decides"),
        (sweep, "--merge --retry", "--retry is ignored"),
        ("sweep hall.toml --vary model.steering=orca", "--out t.csv --model osv", "--model is ignored"),
        ("measure run.csv", "--radius 0.2", "--radius is ignored"),
        ("measure run.csv", "--window 2", "--window is ignored"),
    ];
    for command in [&format!("{resumed} --jump 4:6"), bench, sweep, "measure run.csv"] {
        assert!(!desk.notes(command).contains("ignored"), "{command}");
    }
    for (command, options, warning) in cases {
        let notes = desk.notes(&format!("{command} {options}"));
        assert!(notes.contains(warning), "{command} {options}: {notes}");
    }
}
