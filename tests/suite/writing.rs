//! What a write does to the file system, whether it succeeds, fails or is killed.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

use serde_json::Value;

use crate::cli::{Folder, assert_one_line_error};

#[test]
fn a_full_disk_or_a_kill_leaves_the_old_file_whole_and_no_other() {
    let folder = Folder::new();
    for name in ["old.pbm", "old.png", "old.qmk", "old.tif", "old.npy", "old.json"] {
        folder.write(name, b"old");
        let line = format!("ulimit -c 0; ulimit -f 0; exec \"$0\" convert map.pbm {name}");
        assert_one_line_error(&folder.shell(&format!("trap '' XFSZ; {line}")), &[name]);
        assert_eq!(folder.shell(&line).status.code(), None);
        assert_eq!(folder.read(name), b"old");
    }
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 7);
}

#[test]
fn a_link_is_written_through_even_if_it_dangles() {
    let folder = Folder::new();
    let path = |name| folder.0.path().join(name);
    fs::create_dir(path("links")).unwrap();
    symlink("../second.pbm", path("links/first.pbm")).unwrap();
    symlink("target.pbm", path("second.pbm")).unwrap();
    folder.text("convert map.pbm links/first.pbm");
    assert!(path("links/first.pbm").is_symlink() && path("second.pbm").is_symlink());
    assert!(folder.read("target.pbm").starts_with(b"P4"));

    symlink("loop.pbm", path("loop.pbm")).unwrap();
    assert_one_line_error(&folder.command("convert map.pbm loop.pbm").output().unwrap(), &["loop"]);
}

#[test]
fn a_replaced_file_keeps_its_owner_and_permissions() {
    let folder = Folder::new();
    let path = folder.0.path().join("map.pbm");
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    // Only root can give a file away. For others the owner stays their own.
    let _ = chown(&path, Some(1234), Some(5678));
    let state = || path.metadata().map(|file| (file.uid(), file.gid(), file.mode())).unwrap();
    let before = state();
    folder.text("convert map.pbm map.pbm");
    assert_eq!(state(), before);
}

#[test]
fn a_folder_that_takes_no_file_is_blamed() {
    let output = Folder::new().command("convert map.pbm missing/a.pbm").output().unwrap();
    assert_one_line_error(&output, &["in the folder missing"]);
}

#[test]
fn the_bytes_sent_to_a_pipe_are_counted() {
    for (command, name) in [("convert", "pipe.tif"), ("render", "pipe.png"), ("render", "pipe.svg")]
    {
        let folder = Folder::new();
        let line = format!(
            "mkfifo {name}; cat {name} >copy & \"$0\" {command} map.pbm {name} --json; wait"
        );
        let report: Value = serde_json::from_slice(&folder.shell(&line).stdout).unwrap();
        assert_eq!(report["bytes"], folder.read("copy").len());
        assert_ne!(report["bytes"], 0);
    }
}
