//! The commands on the manual's pages of jobs print what those show. The doctests run their Rust.

use std::fs;
use std::path::Path;

use crate::cli::Folder;

/// A `…` stands for the rest of its line, or alone for all further lines.
fn is_shown(printed: &str, shown: &str) -> bool {
    let mut printed = printed.lines();
    for line in shown.lines() {
        let is_alike = match (line.strip_suffix('…'), printed.next()) {
            (Some(""), next) => return next.is_some(),
            (Some(start), Some(next)) => next.starts_with(start),
            (_, next) => next == Some(line),
        };
        if !is_alike {
            return false;
        }
    }
    printed.next().is_none()
}

#[test]
fn the_jobs_print_what_the_manual_shows() {
    let (root, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")), Folder::new());
    fs::create_dir_all(folder.0.path().join("assets/jobs")).unwrap();
    let data = fs::read_dir(root.join("assets/jobs")).unwrap().map(|file| file.unwrap().path());
    for file in data.chain([root.join("assets/horse.png")]) {
        fs::copy(&file, folder.0.path().join(file.strip_prefix(root).unwrap())).unwrap();
    }
    for job in ["robots", "maps", "segmentation", "students"] {
        let page = fs::read_to_string(root.join(format!("docs/jobs/{job}.md"))).unwrap();
        let blocks = page.split("```").filter(|block| block.starts_with("console"));
        let steps: Vec<_> = blocks.flat_map(|block| block.split("$ quadmask ").skip(1)).collect();
        assert!(steps.len() >= 3, "{job}");
        for (args, shown) in steps.iter().map(|step| step.split_once('\n').unwrap()) {
            let output = folder.command(args.trim_end()).output().unwrap();
            let printed = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
            assert!(output.status.success() && is_shown(&printed, shown), "{args}\n{printed}");
        }
    }
}
