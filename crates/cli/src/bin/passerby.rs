//! The `passerby` command.

use std::env;
use std::process::ExitCode;

fn main() -> ExitCode {
    let program = env::current_exe().map_or_else(|_| "passerby".into(), Into::into);
    passerby::main(vec![program], env::args_os().skip(1).collect()).into()
}
