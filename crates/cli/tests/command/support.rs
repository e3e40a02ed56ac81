use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

/// Two people who pass each other, and a third who comes later.
pub(crate) const HALL: &str = r#"version = 1
dt = 0.1
duration = 30

[world]
walkable = "POLYGON ((0 0, 10 0, 10 4, 0 4, 0 0))"

[[agent]]
position = [1, 2]
goal = [9, 2]
radius = 0.2

[[agent]]
position = [9, 2.1]
goal = [1, 2.1]

[[agent]]
position = [1, 0.5]
goal = [4, 0.5]
start = 2
"#;

/// A folder to run the command in, with [`HALL`] as `hall.toml`.
pub(crate) struct Desk(tempfile::TempDir);

impl Desk {
    pub(crate) fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.write("hall.toml", HALL);
        desk
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The arguments are split at spaces.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_passerby"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    pub(crate) fn start(&self, arguments: &str) -> Child {
        self.command(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    /// Standard output of a command that must succeed.
    #[track_caller]
    pub(crate) fn ok(&self, arguments: &str) -> String {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        assert!(status.success(), "{arguments}: {}", String::from_utf8_lossy(&stderr));
        String::from_utf8(stdout).unwrap()
    }

    /// Standard error of a command that must succeed.
    #[track_caller]
    pub(crate) fn notes(&self, arguments: &str) -> String {
        let Output { status, stderr, .. } = self.command(arguments).output().unwrap();
        let notes = String::from_utf8(stderr).unwrap();
        assert!(status.success(), "{arguments}: {notes}");
        notes
    }

    #[track_caller]
    pub(crate) fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{arguments} --json"))).unwrap()
    }

    /// Asserts that a command fails, not by a panic, with all these words on standard error.
    #[track_caller]
    pub(crate) fn refuses(&self, arguments: &str, words: &[&str]) {
        let output = self.command(arguments).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(matches!(output.status.code(), Some(1 | 2)), "{arguments}: {}: {message}", output.status);
        assert!(words.iter().all(|word| message.contains(word)), "{arguments}: wanted {words:?} in {message}");
    }

    /// The rows of PedPy text: id, frame, x and y.
    pub(crate) fn rows(&self, name: &str) -> Vec<[f64; 4]> {
        let row = |line: &str| line.split_whitespace().map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>();
        self.read(name)
            .lines()
            .filter(|line| !line.starts_with('#'))
            .map(|line| row(line).try_into().unwrap())
            .collect()
    }

    /// How many lines a file has, if it exists yet.
    pub(crate) fn lines(&self, name: &str) -> usize {
        fs::read(self.path(name)).unwrap_or_default().iter().filter(|&&byte| byte == b'\n').count()
    }
}

#[track_caller]
pub(crate) fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

#[track_caller]
pub(crate) fn wait_until(mut condition: impl FnMut() -> bool) {
    let began = Instant::now();
    while !condition() {
        assert!(began.elapsed() < Duration::from_secs(120), "it never happened");
        std::thread::sleep(Duration::from_millis(1));
    }
}

#[cfg(unix)]
pub(crate) fn signal(child: &Child, name: &str) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status().unwrap().success());
}

/// Presses Ctrl-C, and returns the message with which the command ends.
#[cfg(unix)]
pub(crate) fn interrupt(child: Child) -> String {
    signal(&child, "INT");
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    String::from_utf8(output.stderr).unwrap()
}
