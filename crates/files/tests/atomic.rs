//! Writing never destroys what was there.

use std::fs;
use std::io::Write;

use passerby_files::{AtomicFile, write_atomically};

#[test]
fn only_a_commit_replaces_the_file_and_nothing_is_left_behind() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.txt");
    write_atomically(&path, "old").unwrap();
    AtomicFile::create(&path).unwrap().write_all(b"abandoned").unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    write_atomically(&path, "new").unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "new");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn an_impossible_place_is_refused_at_once() {
    let folder = tempfile::tempdir().unwrap();
    assert!(AtomicFile::create(folder.path().join("no/out.txt")).unwrap_err().cause().contains("does not exist"));
    assert!(AtomicFile::create(&folder).is_err());
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let [target, link] = ["target", "link"].map(|name| folder.path().join(name));
    fs::write(&target, "old").unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&target, &link).unwrap();
    write_atomically(&link, "new").unwrap();
    assert_eq!(fs::read_to_string(&target).unwrap(), "new");
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o640);
}
