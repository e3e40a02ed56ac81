//! Handing a sweep to Slurm: a job array for the shards, and a job after it that merges them.

use std::ffi::OsStr;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};
use passerby_files::write_atomically;
use passerby_lab::Shard;

use crate::terminal;

/// Submits this very command line, with `--shard` added for each task and `--merge` for the last job.
pub(crate) fn submit(out: &Path, shards: usize, options: &[String]) -> Result<()> {
    let folder = std::path::absolute(Shard::folder(out))?;
    // In the name of a log, Slurm expands what follows a %, and has no way to write a backslash.
    let logs = folder.to_str().filter(|name| !name.contains('\\')).map(|name| name.replace('%', "%%"));
    let logs =
        logs.with_context(|| format!("{}: Slurm cannot write logs to a folder of this name", folder.display()))?;
    std::fs::create_dir_all(&folder).with_context(|| folder.display().to_string())?;
    let file = folder.join("job.sh");
    write_atomically(&file, script(shards)?)?;

    let sbatch = |name: &str, log: &str, when: String| {
        let own = [format!("--job-name=passerby-{name}"), format!("--output={logs}/{log}.log"), when];
        job_number(Command::new("sbatch").args(own).args(options).arg("--parsable").arg(&file))
    };
    let array = sbatch("sweep", "%A-%a", format!("--array=1-{shards}"));
    let array = array.with_context(|| format!("{} was not submitted", file.display()))?;
    let merge = sbatch("merge", "%j-merge", format!("--dependency=afterany:{array}"));
    let merge = merge.with_context(|| format!("job {array} runs the shards, but add --merge yourself afterwards"))?;
    terminal::print(&format!("job {array} runs {shards} shards, and job {merge} merges them into {}", out.display()))?;
    terminal::note(&format!("their logs are in {}", folder.display()));
    Ok(())
}

fn job_number(sbatch: &mut Command) -> Result<u64> {
    let output = sbatch.stdin(Stdio::null()).stderr(Stdio::inherit()).output().context("cannot start sbatch")?;
    if !output.status.success() {
        bail!("sbatch refused the job");
    }
    // A federation adds `;cluster`, and a site's plug-ins may print lines before it.
    let answer = String::from_utf8_lossy(&output.stdout);
    let number = answer.trim().lines().last().and_then(|line| line.split(';').next()?.trim().parse().ok());
    number.with_context(|| format!("sbatch gave no job number: {answer:?}"))
}

fn script(shards: usize) -> Result<String> {
    let program = std::env::current_exe()?.into_os_string();
    let words = [program].into_iter().chain(std::env::args_os().skip(1));
    let mut words: Vec<String> = words.map(|word| quoted(&word)).collect::<Result<_>>()?;
    words.insert(words.iter().position(|word| word == "'--'").unwrap_or(words.len()), r#""$part""#.to_owned());
    let (folder, command) = (quoted(std::env::current_dir()?.as_os_str())?, words.join(" "));
    Ok(format!(
        r#"#!/bin/sh
# As a task of an array this runs one shard of a sweep, and as a plain job it merges the shards.
part=--merge
[ -z "$SLURM_ARRAY_TASK_ID" ] || part="--shard=$SLURM_ARRAY_TASK_ID/{shards}"
export RAYON_NUM_THREADS="${{SLURM_CPUS_PER_TASK:-${{SLURM_CPUS_ON_NODE:-1}}}}"
cd {folder} || exit
exec {command}
"#
    ))
}

/// A word that the shell takes as it is.
fn quoted(word: &OsStr) -> Result<String> {
    let text =
        word.to_str().with_context(|| format!("{} is not Unicode, as a job's script must be", word.display()))?;
    Ok(format!("'{}'", text.replace('\'', r"'\''")))
}
