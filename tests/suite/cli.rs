//! The `quadmask` command, run as a user runs it.

use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};

use crate::formats::png_by_hand;

const PROGRAM: &str = env!("CARGO_BIN_EXE_quadmask");

/// A folder with `map.pbm`: 5×4, BLACK at (1, 1) and in the 2×2 block at (2, 0).
pub struct Folder(pub tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("map.pbm", b"P1 5 4 00110 01110 00000 00000");
        folder
    }

    pub fn write(&self, name: &str, bytes: &[u8]) {
        std::fs::write(self.0.path().join(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.path().join(name)).unwrap()
    }

    pub fn command(&self, args: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.current_dir(self.0.path()).args(args.split(' '));
        command
    }

    pub fn text(&self, args: &str) -> String {
        let output = self.command(args).output().unwrap();
        assert_eq!(
            (output.status.code(), &*String::from_utf8_lossy(&output.stderr)),
            (Some(0), "")
        );
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn json(&self, args: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{args} --json"))).unwrap()
    }

    /// Runs a line of shell, in which `$0` is the program.
    #[cfg(target_os = "linux")]
    pub fn shell(&self, line: &str) -> Output {
        Command::new("sh").current_dir(self.0.path()).args(["-c", line, PROGRAM]).output().unwrap()
    }
}

#[track_caller]
pub fn assert_one_line_error(output: &Output, parts: &[&str]) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(
        (output.status.code(), message.lines().count(), output.stdout.len()),
        (Some(1), 1, 0),
        "{message}"
    );
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

#[test]
fn info_and_measure_give_their_keys() {
    let folder = Folder::new();
    let info = json!({"contents": "1-bit white-is-zero gray, with the values 0 and 1", "region": "pixels darker than 128 on a scale of 0 to 255", "width": 5, "height": 4, "depth": 3, "gray_nodes": 3, "black_leaves": 2, "white_leaves": 8, "area": 5, "heap_bytes": 56});
    assert_eq!(folder.json("info map.pbm"), info);
    assert_eq!(folder.json("info map.pbm --invert")["area"], 15);
    let measures = json!({
        "area": 5, "perimeter": 10, "centroid": [2.7, 1.1], "bounding_box": {"x": 1, "y": 0, "width": 3, "height": 2},
        "components_4": 1, "components_8": 1, "euler_4": 1, "euler_8": 1,
    });
    assert_eq!(folder.json("measure map.pbm"), measures);
    assert_eq!(folder.json("measure map.pbm --threshold 0")["centroid"], Value::Null);
    assert!(folder.text("measure map.pbm").contains("centroid      (2.7000, 1.1000)"));
}

#[test]
fn every_method_lists_the_same_neighbors() {
    let leaf = |x, y, size, color| json!({"x": x, "y": y, "size": size, "color": color});
    let expected = json!({
        "leaf": leaf(2, 0, 2, "black"),
        "neighbors": {
            "N": [], "NE": [], "E": [leaf(4, 0, 4, "white")], "SE": [leaf(4, 0, 4, "white")], "S": [leaf(2, 2, 2, "white")],
            "SW": [leaf(0, 2, 2, "white")], "W": [leaf(1, 0, 1, "white"), leaf(1, 1, 1, "black")], "NW": [],
        },
    });
    for method in ["samet", "ropes", "nets", "cardinal", "linear", "level-difference"] {
        assert_eq!(
            Folder::new().json(&format!("neighbors map.pbm 3 1 --method {method}")),
            expected
        );
    }
}

#[test]
fn convert_and_render_write_by_extension() {
    let folder = Folder::new();
    for step in ["map.pbm a.qmk", "a.qmk \"b\".png", "\"b\".png c.pbm"] {
        assert_eq!(
            folder.json(&format!("convert {step}"))["output"],
            step.split(' ').nth(1).unwrap()
        );
    }
    assert_eq!(folder.read("c.pbm"), b"P4\n5 4\n\x30\x70\0\0");
    folder.text("render a.qmk out.svg --at 1,1 --components");
    folder.text("render a.qmk out.png --window=-1,0,3,9");
    assert!(folder.read("out.svg").starts_with(b"<svg"));
    assert_eq!(
        quadmask::image::load_from_memory(&folder.read("out.png"))
            .unwrap()
            .into_rgb8()
            .dimensions(),
        (128, 256)
    );
}

#[test]
fn errors_are_one_line_that_names_the_culprit() {
    let folder = Folder::new();
    folder.write("labels.pgm", b"P2 2 1 255 0 1");
    let cases: [(&str, &[&str]); 9] = [
        ("neighbors map.pbm 5 0", &["(5, 0)", "5×4"]),
        ("neighbors map.pbm 0 -1", &["(0, -1)"]),
        ("render map.pbm out.svg --at 9,9", &["(9, 9)"]),
        ("render map.pbm out.svg --window 9,9,1,1", &["(9, 9)"]),
        ("render map.pbm out.gif", &["out.gif", ".svg"]),
        ("convert map.pbm out.gif", &["out.gif", ".qmk"]),
        ("info missing.png", &["missing.png"]),
        ("info labels.pgm", &["labels.pgm", "0 to 1", "nonzero"]),
        ("info map.pbm --max-pixels 19", &["map.pbm", "19", "--max-pixels"]),
    ];
    for (args, parts) in cases {
        assert_one_line_error(&folder.command(args).output().unwrap(), parts);
    }
    for usage in [
        "info",
        "info map.pbm --threshold 256",
        "render map.pbm a.svg --at 1",
        "info map.pbm --max-nodes 1X",
    ] {
        assert_eq!(folder.command(usage).output().unwrap().status.code(), Some(2));
    }
    assert_eq!(
        folder.json("info labels.pgm --threshold NonZero --max-nodes 1k --max-decoder-bytes 1MiB")
            ["area"],
        1
    );
}

#[test]
fn every_short_help_fits_a_screen_and_names_what_the_long_one_explains() {
    let folder = Folder::new();
    let overview = folder.text("-h");
    let commands = overview.lines().skip_while(|&line| line != "Commands:").skip(1);
    let commands = commands.map_while(|line| line.split_whitespace().next());
    let commands = Vec::from_iter(commands.filter(|&name| name != "help"));
    assert_eq!(commands.len(), 13);
    for start in commands.iter().map(|name| format!("{name} ")).chain([String::new()]) {
        let [short, long] = ["-h", "--help"].map(|flag| folder.text(&format!("{start}{flag}")));
        assert!(short.lines().count() <= 40, "{short}");
        assert!(short.lines().all(|line| line.chars().count() <= 100), "{short}");
        assert!(short.contains("--help explains"), "{short}");
        let example = format!("Example:\n  quadmask {start}");
        assert!(short.contains(&example) && long.contains(&example), "{long}");
        for flag in long.lines().filter_map(|line| line.strip_prefix("      --")?.split(' ').next())
        {
            assert!(short.split_whitespace().any(|word| word == format!("--{flag}")), "{flag}");
        }
    }
}

#[test]
fn a_bad_end_names_the_pixel_that_snap_takes() {
    let folder = Folder::new();
    folder.write("full.pbm", b"P1 2 1 1 1");
    folder.write("costs.pgm", b"P2 3 1 255 9 1 1");
    let cases = [
        ("path map.pbm -3 0 0 3 --clearance 1", "the nearest free pixel is (0, 3)\n"),
        ("path costs.pgm -1 0 2 0 --cost 1=1", "the nearest free pixel is (1, 0)\n"),
        ("path costs.pgm 2 0 0 0 --cost 1=1", "the nearest free pixel is (1, 0)\n"),
        ("path full.pbm 0 0 1 0", "may need inverting\n"),
    ];
    for (args, end) in cases {
        assert_one_line_error(&folder.command(args).output().unwrap(), &[end]);
    }
    let output = folder.command("blocks map.pbm --balance 6").output().unwrap();
    assert!(
        String::from_utf8(output.stderr)
            .unwrap()
            .contains("give 4 or 8, or read pages as a volume with --stack")
    );
}

#[test]
fn options_that_would_surprise_are_pointed_out() {
    let folder = Folder::new();
    folder.write("map.wld", b"10\n0\n0\n-10\n505\n895\n");
    folder.write("box.geojson", br#"{"type": "Polygon", "coordinates": [[[500, 900], [520, 900], [520, 880], [500, 900]]]}"#);
    let output = folder.command("path map.pbm 505 895 545 865 --snap").output().unwrap();
    assert_one_line_error(&output, &["give --coordinates map"]);

    folder.text("convert map.pbm room.yaml --spacing 0.05,0.05m");
    for (args, notice) in [
        ("info map.pbm --invert --and box.geojson", "--invert applies to it too"),
        ("info room.yaml --value 100", "picks the grays"),
    ] {
        let output = folder.command(args).output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success() && said.contains(notice), "{said}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (folder, (reader, writer)) = (Folder::new(), std::io::pipe().unwrap());
    drop(reader);
    let output =
        folder.command("info map.pbm").stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_pipe_can_be_the_input() {
    for start in [
        "cat map.pbm | \"$0\" info /dev/stdin",
        "cat map.pbm | \"$0\" info -",
        "\"$0\" info - <map.pbm",
    ] {
        let output = Folder::new().shell(&format!("{start} --threshold otsu --json"));
        assert_eq!(serde_json::from_slice::<Value>(&output.stdout).unwrap()["area"], 5);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn hopeless_files_fail_under_a_memory_cap() {
    let (folder, whole) = (Folder::new(), png_by_hand(1, 1, false, &[0, 0]));
    let large_gif = b"GIF89a\x20\x4e\x20\x4e\x80\0\0\0\0\0\xff\xff\xff,\0\0\0\0\x20\x4e\x20\x4e\0\x02\x02\x44\x01\0;";
    let files: [&[u8]; 6] = [
        b"",
        &whole[..45],
        b"<html></html>",
        &png_by_hand(0, 0, false, &[]),
        &png_by_hand(1 << 31, 1 << 31, false, &[0]),
        large_gif,
    ];
    for file in files {
        folder.write("bad.png", file);
        assert_one_line_error(
            &folder.shell("ulimit -v 1000000; \"$0\" info bad.png"),
            &["bad.png"],
        );
    }
}

#[test]
fn a_doubtful_default_draws_one_line_and_status_0() {
    let folder = Folder::new();
    folder.write("labels.pgm", b"P2 4 1 255 0 1 7 255");
    let output = folder.command("measure labels.pgm").output().unwrap();
    let notice = String::from_utf8(output.stderr).unwrap();
    assert_eq!((output.status.code(), notice.lines().count()), (Some(0), 1));
    assert!(notice.contains("0, 1, 7 and 255") && notice.contains("--value"), "{notice}");
    assert_eq!(folder.json("measure labels.pgm --value ..1,255 --nodata 0")["area"], 2);

    let output = folder.command("measure labels.pgm --value 1-7").output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains("0, 1, 7 and 255"));
}

#[test]
fn operations_are_applied_in_the_order_given() {
    let folder = Folder::new();
    folder.write("top.pbm", b"P1 5 4 11111 00000 00000 00000");
    let cases = [
        ("--crop 1,0,3,2 --rotate 90", "10 11 11"),
        ("--rotate 90 --crop 1,0,3,2", "000 010"),
        ("--crop -1,-1,4,3", "0000 0001 0011"),
        ("--shift=-2,1 --flip x --flip y --shrink 2", "011 011"),
        ("--and top.pbm --dilate 1", "01111 00110 00000 00000"),
        ("--minus top.pbm --dilate 1 --crop 0,0,5,1 --shape square", "11111"),
        (
            "--xor top.pbm --min-area 7 --or top.pbm --erode 0 --open 0 --close 0 --fill-holes 9 --enlarge 1",
            "11111 00000 00000 00000",
        ),
    ];
    for (steps, rows) in cases {
        folder.text(&format!("convert map.pbm out.pbm {steps}"));
        let header =
            format!("P1 {} {} ", rows.split(' ').next().unwrap().len(), rows.split(' ').count());
        let read = crate::oracle::read;
        assert_eq!(
            read(&folder.read("out.pbm")).unwrap(),
            read((header + rows).as_bytes()).unwrap(),
            "{steps}"
        );
    }
    let too_many = folder.command("info map.pbm --enlarge 99 --max-nodes 99").output().unwrap();
    assert_one_line_error(&too_many, &["--enlarge 99", "--max-nodes"]);
    let other_size = folder.command("info map.pbm --rotate 90 --or top.pbm").output().unwrap();
    assert_one_line_error(&other_size, &["--or top.pbm", "4×5 and 5×4"]);
}

#[test]
fn components_and_compare_give_their_keys() {
    let folder = Folder::new();
    folder.write("two.pbm", b"P1 5 4 10000 01100 00000 00000");
    let first = json!({"label": 0, "area": 3, "bounding_box": {"x": 0, "y": 0, "width": 3, "height": 2}, "centroid": [1.5, 7.0 / 6.0]});
    assert_eq!(folder.json("components two.pbm"), json!({"components": [first]}));
    assert_eq!(
        folder.text("components two.pbm --connectivity 4 --csv"),
        "label,area,x,y,width,height,centroid_x,centroid_y\n0,1,0,0,1,1,0.5,0.5\n1,2,1,1,2,1,2,1.5\n"
    );
    let overlap = json!({"area_a": 5, "area_b": 3, "intersection": 2, "union": 6, "iou": 1.0 / 3.0, "dice": 0.5});
    assert_eq!(folder.json("compare map.pbm two.pbm"), overlap);
}

#[test]
fn path_answers_one_query_or_a_file_of_them() {
    let folder = Folder::new();
    let around = json!({"length": 2.0 + 0.5_f64.sqrt() + 2.5_f64.sqrt() + 1.0, "points": [[0.5, 1.5], [1.0, 2.0], [4.0, 2.0], [4.5, 0.5]]});
    let found = folder.json("path map.pbm 0 1 4 0");
    assert_eq!(found["points"], around["points"]);
    assert!((found["length"].as_f64().unwrap() - around["length"].as_f64().unwrap()).abs() < 1e-12);
    assert_eq!(
        folder.json("path map.pbm 0 1 4 0 --crop 0,0,5,2"),
        json!({"length": null, "points": []})
    );
    for text in [
        "0 1 4 0 5,28\n",
        "\u{feff}x0,y0,x1,y1\r\n\r\n0,1,4,0,my first query",
        "# one\n\"0\";1;4.0;0;5,28",
        "(0, 1) (4, 0)",
        "y0 x0 y1 x1\n1 0 0 4",
    ] {
        folder.write("queries.txt", text.as_bytes());
        assert_eq!(
            folder.json("path map.pbm --queries queries.txt"),
            json!({"paths": [found]}),
            "{text}"
        );
    }
    let cases = [
        ("0 1 4 0\n0 1 4\n", "line 2"),
        ("0 1 2 0", "line 1: the goal (2, 0) is BLACK"),
        ("0,5 1 4 0", "line 1"),
        ("-1 0 4 0", "(0, 0)"),
    ];
    for (text, part) in cases {
        folder.write("queries.txt", text.as_bytes());
        assert_one_line_error(
            &folder.command("path map.pbm --queries queries.txt").output().unwrap(),
            &[part],
        );
    }
    folder.text("render map.pbm out.svg --path 0,1,4,0");
    assert!(String::from_utf8(folder.read("out.svg")).unwrap().contains("<polyline"));
}

#[test]
fn a_voxels_neighbors_make_a_thin_array_a_volume() {
    let folder = Folder::new();
    let mut file = Vec::new();
    let thin = quadmask::Octree::from_fn([3, 2, 1], |[x, ..]| x as u8).unwrap();
    thin.to_writer(&mut file, quadmask::io::Format::Npy, &Default::default()).unwrap();
    folder.write("thin.npy", &file);
    assert_eq!(folder.json("values thin.npy --connectivity 6")["size"], json!([3, 2, 1]));
    assert_eq!(folder.json("values thin.npy --connectivity 4")["size"], json!([3, 2]));
    let output = folder.command("values map.pbm --connectivity 6").output().unwrap();
    assert_eq!(output.status.code(), Some(2));
}

#[test]
#[cfg(unix)]
fn control_characters_in_a_name_reach_no_terminal() {
    let folder = Folder::new();
    folder.write("\x1b[2J\n.pgm", b"P2 3 1 255  0 1 255");
    for line in ["info \x1b[2J\n.pgm", "info \x1b[2J\n.png", "convert map.pbm \x1b[2J\n.jpg"] {
        let said = String::from_utf8(folder.command(line).output().unwrap().stderr).unwrap();
        assert!(
            said.contains(r"\u{1b}[2J\n.") && !said.trim_end().contains(char::is_control),
            "{said}"
        );
    }
}
