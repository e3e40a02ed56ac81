//! Hang-ups, and interrupts that come in a long step.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::support::{Desk, interrupt, signal, wait_until};

const ENDLESS: &str = "run hall.toml --model orca --set agent.stay=true --set duration=1e7 --out run.txt";

#[test]
fn under_nohup_a_hang_up_stops_nothing() {
    let desk = Desk::new();
    let mut nohup = Command::new("nohup");
    nohup.arg(env!("CARGO_BIN_EXE_passerby")).args(ENDLESS.split(' ')).current_dir(desk.path(""));
    let mut child = nohup.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    for _ in 0..4 {
        let before = desk.lines("run.txt");
        wait_until(|| desk.lines("run.txt") > before + 5000 || child.try_wait().unwrap().is_some());
        assert_eq!(child.try_wait().unwrap(), None);
        signal(&child, "HUP");
    }
    assert!(interrupt(child).contains("the files are complete"));
}

#[test]
fn in_a_long_step_the_first_signal_is_answered_and_the_second_stops_it() {
    for name in ["INT", "TERM"] {
        let desk = Desk::new();
        let crowd = "dt = 60\n[[crowd]]\ncount = 20000\narea = [[0, 0], [200, 200]]\ngoal = [900, 100]";
        desk.write("slow.toml", crowd);
        let mut child = desk.start("run slow.toml --threads 1 --out run.txt");
        wait_until(|| desk.lines("run.txt") > 0);
        // The first frame is written just before the step begins.
        std::thread::sleep(std::time::Duration::from_millis(500));
        signal(&child, name);
        let mut notes = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        assert!(notes.any(|note| note.contains("interrupt again")));
        signal(&child, name);
        assert_eq!(child.wait().unwrap().code(), Some(130));
        assert!(desk.rows("run.txt").iter().all(|row| row[1] == 0.0), "the step was finished");
    }
}
