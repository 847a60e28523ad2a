//! This benchmark's options. `cargo bench -- ARGS` gives it those meant for `criterion` too.

use std::path::PathBuf;

use crate::common::fail;

/// Each level more takes over four times as long.
const MAX_DEPTH: u8 = 11;

const USAGE: &str = "\
Runs Samet's procedures on every configuration of his model, and on real images.

Usage: cargo bench --bench theorems -- [OPTIONS] [FILTER]

  FILTER           Only the rows whose name holds this, such as ropes, octree or images
  --depth N        The model's square has a side of 2^N: 1 to 11 [default: 9]
  --images FOLDER  The real images [default: $QUADMASK_BENCH_IMAGES, or assets/]
  --plot FILE      Also draw each average against n, as SVG

Example:
  cargo bench --bench theorems -- --depth 6";

/// `criterion`'s options that take a value, and those that take none.
const VALUED: &str = "-c -s -b --color --colour --save-baseline --baseline --baseline-lenient \
                      --load-baseline --format --profile-time --sample-size --warm-up-time \
                      --measurement-time --nresamples --noise-threshold --confidence-level \
                      --significance-level --plotting-backend --output-format";
const FLAGS: &str = "-v -n -q --verbose --quiet --noplot --discard-baseline --exact --quick \
                     --nocapture --show-output --ignored --include-ignored";

pub struct Args {
    pub depth: u8,
    pub images: Option<PathBuf>,
    pub plot: Option<PathBuf>,
    filter: String,
}

impl Args {
    /// The options, or `None` if there is nothing to run.
    pub fn parse() -> Option<Self> {
        // Under `cargo test` there is no `--bench`, and a quick run is wanted.
        let has = |flag: &str| std::env::args().any(|arg| arg == flag);
        let depth = if has("--bench") && !has("--test") { 9 } else { 3 };
        let mut parsed = Self { depth, images: None, plot: None, filter: String::new() };
        let mut args = std::env::args().skip(1).filter(|arg| arg != "--bench" && arg != "--test");
        while let Some(arg) = args.next() {
            let (name, attached) = arg
                .split_once('=')
                .map_or((&*arg, None), |(name, value)| (name, Some(value.to_owned())));
            let value = || {
                attached
                    .or_else(|| args.next())
                    .unwrap_or_else(|| fail(&format!("{name} needs a value")))
            };
            let is_in = |list: &str| list.split(' ').any(|option| option == name);
            match name {
                "--depth" => parsed.depth = parse_depth(&value()),
                "--images" => parsed.images = Some(value().into()),
                "--plot" => parsed.plot = Some(value().into()),
                "--list" => return None,
                "-h" | "--help" => {
                    println!("{USAGE}");
                    return None;
                }
                _ if is_in(VALUED) => drop(value()),
                _ if is_in(FLAGS) => {}
                _ if name.starts_with('-') => fail(&format!("unknown option {name}\n\n{USAGE}")),
                _ => parsed.filter = arg.to_lowercase(),
            }
        }
        Some(parsed)
    }

    pub fn selects(&self, row: &str) -> bool {
        format!("theorems/{row}").to_lowercase().contains(&self.filter)
    }
}

fn parse_depth(text: &str) -> u8 {
    text.parse().ok().filter(|depth| (1..=MAX_DEPTH).contains(depth)).unwrap_or_else(|| {
        fail(&format!(
            "--depth {text} is refused; give 1 to {MAX_DEPTH}. Every configuration is built, and \
             depth {MAX_DEPTH} has some 15 million for each theorem, four times as many as the \
             depth before"
        ))
    })
}
