//! Writes the shaders into a folder, each as a whole file, so that another compiler can be given them.

#[path = "../src/wgsl.rs"]
mod wgsl;

fn main() -> std::io::Result<()> {
    let folder = std::path::PathBuf::from(std::env::args_os().nth(1).unwrap_or_else(|| ".".into()));
    for (solids, suffix) in [(false, ""), (true, "-solids")] {
        for (text, entry_points) in wgsl::modules(solids) {
            std::fs::write(folder.join(format!("{}{suffix}.wgsl", entry_points[0])), text)?;
        }
    }
    Ok(())
}
