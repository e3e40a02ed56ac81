//! Handing a sweep to Slurm: a job array for the shards, and a job after it that merges them.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::OnceLock;

use anyhow::{Context, Result, bail, ensure};
use passerby_files::write_atomically;
use passerby_lab::Shard;

use crate::terminal;

/// The program and its arguments, which each job repeats.
pub(crate) static WORDS: OnceLock<Vec<OsString>> = OnceLock::new();

/// The user's options for `sbatch`, by the job that they are for.
#[derive(Default)]
struct Options<'a> {
    /// The value of `--array`. A merge that was an array would run once for each shard.
    array: Option<&'a str>,
    /// The value of `--dependency`, which must not replace the merge's own.
    dependency: Option<&'a str>,
    shared: Vec<&'a str>,
}

impl<'a> Options<'a> {
    fn sort(words: &'a [String]) -> Result<Self> {
        let (mut options, mut words) = (Self::default(), words.iter().map(String::as_str));
        while let Some(word) = words.next() {
            let (slot, value) = match (value_in(word, "--array"), value_in(word, "--dependency")) {
                (Some(value), _) => (&mut options.array, value),
                (_, Some(value)) => (&mut options.dependency, value),
                _ => {
                    options.shared.push(word);
                    continue;
                }
            };
            let value = if value.is_empty() { words.next() } else { Some(value) };
            *slot = Some(value.with_context(|| format!("--sbatch={word} needs a value"))?);
        }
        Ok(options)
    }

    /// How many shards there are, and the value of `--array`. Its tasks are all of them unless the user names some.
    fn tasks(&self, shards: usize, runs: usize) -> Result<(usize, String)> {
        let array = self.array.unwrap_or_default();
        let named = array.split('%').next().unwrap_or_default();
        if named.is_empty() {
            return Ok((shards.min(runs), format!("1-{}{array}", shards.min(runs))));
        }
        let mut ends = named.split(',').flat_map(|range| range.split(':').take(1)).flat_map(|range| range.split('-'));
        ensure!(
            ends.all(|end| end.parse().is_ok_and(|end| (1..=shards).contains(&end))),
            "--array={array} must name shards from 1 to {shards}; --array=%4 runs them all, four at a time"
        );
        Ok((shards, array.to_owned()))
    }
}

/// What follows the option `name` in `word`, which may have its first letter or be cut short, as `sbatch` allows.
fn value_in<'a>(word: &'a str, name: &str) -> Option<&'a str> {
    let (given, value) = word.split_once('=').unwrap_or((word, ""));
    if given.len() >= "--dep".len() && name.starts_with(given) { Some(value) } else { word.strip_prefix(&name[1..3]) }
}

/// Submits this very command line, with `--shard` added for each task and `--merge` for the last job.
pub(crate) fn submit(out: &Path, shards: usize, runs: usize, options: &[String], as_json: bool) -> Result<()> {
    let options = Options::sort(options)?;
    let (shards, tasks) = options.tasks(shards, runs)?;
    let folder = std::path::absolute(Shard::folder(out))?;
    // In the name of a log, Slurm expands what follows a %, and has no way to write a backslash.
    let logs = folder.to_str().filter(|name| !name.contains('\\')).map(|name| name.replace('%', "%%"));
    let logs =
        logs.with_context(|| format!("{}: Slurm cannot write logs to a folder of this name", folder.display()))?;
    std::fs::create_dir_all(&folder).with_context(|| folder.display().to_string())?;
    let file = folder.join("job.sh");
    write_atomically(&file, script(shards)?)?;

    let sbatch = |name: &str, log: &str, when: Vec<String>| {
        let mut sbatch = Command::new("sbatch");
        sbatch.args([format!("--job-name=passerby-{name}"), format!("--output={logs}/{log}.log")]).args(when);
        sbatch.args(&options.shared).arg("--parsable").arg(&file).env_remove("SBATCH_ARRAY_INX");
        sbatch
    };
    let after = options.dependency.map(|jobs| format!("--dependency={jobs}"));
    let array =
        job_number(&mut sbatch("sweep", "%A-%a", after.into_iter().chain([format!("--array={tasks}")]).collect()));
    let array = array.with_context(|| format!("{} was not submitted", file.display()))?;
    let merge = job_number(sbatch("merge", "%j-merge", vec![format!("--dependency=afterany:{array}")]).arg("merge"));
    let merge = merge.with_context(|| format!("job {array} runs the shards, but add --merge yourself afterwards"))?;
    terminal::print(&match as_json {
        true => {
            serde_json::json!({ "runs": runs, "shards": shards, "array_job": array, "merge_job": merge }).to_string()
        }
        false => format!("job {array} runs {shards} shards, and job {merge} merges them into {}", out.display()),
    })?;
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
    let mut words: Vec<String> = WORDS.get().into_iter().flatten().map(|word| quoted(word)).collect::<Result<_>>()?;
    words.insert(words.iter().position(|word| word == "'--'").unwrap_or(words.len()), r#""$part""#.to_owned());
    let (folder, command) = (quoted(std::env::current_dir()?.as_os_str())?, words.join(" "));
    Ok(format!(
        r#"#!/bin/sh
# As a task of an array this runs one shard of a sweep, and with the argument `merge` it merges the shards.
part=--merge
[ "$1" = merge ] || part="--shard=${{SLURM_ARRAY_TASK_ID:?}}/{shards}"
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
