//! Turns a recording into any other format, picture or replay: `convert FROM TO [PLAN]`.

use passerby_trajectory::{Error, Plan, ReadOptions, Recording};

fn main() -> Result<(), Error> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let open = |path| Recording::open(path, &ReadOptions::default());
    match &arguments[..] {
        [from, to] => open(from)?.save(to),
        [from, to, plan] => open(from)?.with_plan(Plan::open(plan)?).save(to),
        _ => Err(Error::new("usage: convert FROM TO [PLAN]")),
    }
}
