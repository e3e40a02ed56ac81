//! Sweeps that are handed to a stand-in for `sbatch`.

use std::os::unix::fs::PermissionsExt;
use std::process::Output;

use crate::support::Desk;

/// It runs each job at once, from another folder. As in Slurm, the last of an option counts.
const SBATCH: &str = r#"#!/bin/sh
echo "$@" >> submitted
tasks=$SBATCH_ARRAY_INX
while case $1 in -*) true ;; *) false ;; esac; do
    case $1 in --array=*) tasks=${1#--array=} ;; -a*) tasks=${1#-a} ;; esac
    shift
done
cd /
if [ -z "$tasks" ]; then sh "$@" >&2; echo 8; exit; fi
tasks=${tasks%\%*}
for task in $(seq "${tasks%-*}" "${tasks#*-}"); do SLURM_ARRAY_TASK_ID=$task sh "$@" >&2; done
echo "7;cluster"
"#;

fn sweep(desk: &Desk, flags: &str, environment: &[(&str, &str)]) -> Output {
    desk.write("bin/sbatch", SBATCH);
    std::fs::set_permissions(desk.path("bin/sbatch"), std::fs::Permissions::from_mode(0o755)).unwrap();
    let mut command = desk.command(&format!("sweep --model orca --seeds 2 {flags}"));
    command.args(["--vary", r#"title="it's $HOME `a` %j \\",*"#, "--", "hall.toml"]).envs(environment.iter().copied());
    command.env("PATH", format!("{}:/usr/bin:/bin", desk.path("bin").display())).output().unwrap()
}

/// The options of the array and of the merge, once they have given the same CSV as a local sweep.
#[track_caller]
fn submitted(flags: &str, environment: &[(&str, &str)]) -> [String; 2] {
    let desk = Desk::new();
    for flags in ["--out here.csv", &format!("--out $there%j.csv {flags}")] {
        let output = sweep(&desk, flags, environment);
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
    assert_eq!(desk.read("$there%j.csv"), desk.read("here.csv"));
    desk.read("submitted").lines().map(str::to_owned).collect::<Vec<_>>().try_into().unwrap()
}

#[test]
fn jobs_get_the_command_line_word_for_word() {
    let [array, merge] = submitted("--slurm 3 --sbatch --time=5", &[]);
    assert!(array.contains("/$there%%j.csv.shards/%A-%a.log") && merge.contains("--dependency=afterany:7 --time=5"));
}

#[test]
fn a_throttle_or_a_dependency_is_for_the_array_alone() {
    for throttle in ["--array=1-4%2", "--array=%2", "-a1-4%2", "-a --sbatch=%2", "--arr --sbatch=1-4%2"] {
        let [array, merge] = submitted(&format!("--slurm 4 --sbatch={throttle} --sbatch=-dafterok:3"), &[]);
        assert!(array.contains("--dependency=afterok:3 --array=1-4%2 "), "{array}");
        assert!(merge.contains("afterany:7") && !merge.contains("%2") && !merge.contains("afterok"), "{merge}");
    }
}

#[test]
fn a_sweep_that_is_submitted_from_a_task_of_an_array_is_merged() {
    submitted("--slurm 2", &[("SLURM_ARRAY_TASK_ID", "1"), ("SBATCH_ARRAY_INX", "1-2")]);
}

#[test]
fn tasks_that_are_no_shards_are_refused() {
    let desk = Desk::new();
    let output = sweep(&desk, "--out s.csv --slurm 4 --sbatch=--array=0-3", &[]);
    assert!(String::from_utf8_lossy(&output.stderr).contains("from 1 to 4") && !desk.path("submitted").exists());
}
