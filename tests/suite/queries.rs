//! Files of path queries: every row is answered by its right columns, or the file is refused.

use std::process::Output;

use serde_json::{Value, json};

use crate::cli::{Folder, assert_one_line_error};

fn run(text: &str) -> Output {
    let folder = Folder::new();
    folder.write("queries.txt", text.as_bytes());
    folder.command("path map.pbm --queries queries.txt --json").output().unwrap()
}

/// Each file must ask for the way from (0, 3) to (4, 2), and then from (1, 2) to (0, 0).
#[track_caller]
fn assert_read(files: &[&str]) {
    let expected = json!([[[0.5, 3.5], [4.5, 2.5]], [[1.5, 2.5], [0.5, 0.5]]]);
    for text in files {
        let output = run(text);
        assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{text}");
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
        let ends = answer["paths"].as_array().unwrap().iter().map(|path| {
            let points = path["points"].as_array().unwrap();
            json!([points.first(), points.last()])
        });
        assert_eq!(ends.collect::<Value>(), expected, "{text}");
    }
}

#[test]
fn titles_comments_and_further_columns_are_passed_over() {
    assert_read(&[
        "0 3 4 2\n1 2 0 0",
        "Queries for the harbor\n\n0 3 4 2\n1 2 0 0 # home",
        "Queries for the harbor, version 2\n-------\n0 3 4 2 a,b,c,d\n1\t\t2\t0\t0\t7",
        "sep=;\nHarbor;;;\n;;;\n0;3;4;2\n1;2;0;0",
        "# columns: x0 y0 x1 y1\n0 3 4 2 9\n# 4 4 4 4\n1 2 0 0 9",
        "Harbor\nx0,y0,x1,y1\npx,px,px,px\n0,3,4,2,far\n1 2 0 0",
        "x0 y0 x1 y1\nFirst batch\n(0, 3), (4, 2)\n1,2,0,0",
    ]);
}

#[test]
fn a_sign_is_read_as_spreadsheets_write_it_or_refused() {
    let folder = Folder::new();
    folder.write("map.wld", b"1 0 0 -1 -9.5 9.5");
    let run = |text: &str| {
        folder.write("queries.txt", text.as_bytes());
        folder
            .command("path map.pbm --queries queries.txt --coordinates map --json")
            .output()
            .unwrap()
    };
    let answer: Value =
        serde_json::from_slice(&run("\u{2212}9.5,6.5,\u{2013}5.5,7.5").stdout).unwrap();
    assert_eq!(answer["paths"][0]["points"][0], json!([0.5, 3.5]));
    let said = String::from_utf8(run("(9.5),6.5,-5.5,7.5").stderr).unwrap();
    assert!(said.contains("(9.5) may or may not be negative"), "{said}");
}

#[test]
fn a_heading_gives_the_columns() {
    assert_read(&[
        "name,x0,y0,x1,y1\nloading dock,0,3,4,2\n\"door, left\",1,2,0,0",
        "run #,x0,y0,x1,y1\ndock #2,0,3,4,2\n,1,2,0,0 # home",
        "id,start_x,start_y,goal_x,goal_y\n1,0,3,4,2\n2,1,2,0,0",
        "start_row;start_col;goal_row;goal_col\n3;0;2;4\n2;1;0;0",
        "Name\tFrom X (px)\tFrom Y (px)\tTo X (px)\tTo Y (px)\nfar dock\t0\t3\t4\t2\n\t1\t2\t0\t0",
        "x2 y2 x1 y1\n4 2 0 3\n0 0 1 2",
        ",x0,y0,x1,y1\n0,0,3,4,2\n1,1,2,0,0",
        "#,x0,y0,x1,y1\n1,0,3,4,2\n2,1,2,0,0",
        "# y0 x0 y1 x1\n3.0e+00 0 2 4\n2 1 0 0",
        "name x0 y0 x1 y1\n\"far dock\" 0 3 4 2\ndoor 1 2 0 0",
        "| x0 | y0 | x1 | y1 |\n|---|---|---|---|\n| 0 | 3 | 4 | 2 |\n| 1 | 2 | 0 | 0 |",
    ]);
}

#[test]
fn an_unknown_heading_is_an_error_that_lists_the_known_names() {
    for text in [
        "a,b,c,d\n0,3,4,2",
        "Trip,Left,Top,Right,Bottom\ndock,0,3,4,2",
        "ay ax by bx\n3 0 2 4",
        "y0 x0 y1 xx\n3 0 2 4 9",
        "Start row Start col Goal row Goal col\n3 0 2 4",
    ] {
        assert_one_line_error(&run(text), &["line 1", "x0 y0 x1 y1", "start_x", "row"]);
    }
    assert_one_line_error(&run("x0 (m),y0 (m),x1 (m),y1 (m)\n0,3,4,2"), &["--coordinates map"]);
}

#[test]
fn a_faulty_row_is_never_dropped_or_shifted() {
    for (text, line) in [
        ("O 3 4 2\n1 2 0 0", "line 1"),
        ("1O 3 4 2\n1 2 0 0", "line 1"),
        ("the way to the dock,0,3,4,2\n1,2,0,0", "line 1"),
        ("x0,y0,x1,y1\nNA,NA,NA,NA\n1,2,0,0", "line 2"),
        ("name,x0,y0,x1,y1\ndock,,,,\ndoor,1,2,0,0", "line 2"),
        ("name x0 y0 x1 y1\ndock 1 0 3 4 2", "line 2"),
        ("x0\ty0\tx1\ty1\tcost\n0\t\t3\t4\t2", "line 2"),
        ("x0,y0,x1,y1,x0\n0,3,4,2,1", "line 1"),
        ("0,3,4,2\n#REF!,2,0,0", "line 2"),
        ("0 3 4 2\nthe end", "line 2"),
    ] {
        assert_one_line_error(&run(text), &[line]);
    }
}

#[test]
fn an_unnamed_index_is_refused_and_a_commented_heading_is_pointed_out() {
    let folder = crate::cli::Folder::new();
    let run = |text: &str| {
        folder.write("q.txt", text.as_bytes());
        let output = folder.command("path map.pbm --queries q.txt").output().unwrap();
        (output.status.code(), String::from_utf8_lossy(&output.stderr).contains("line 1"))
    };
    assert_eq!(run("x0 y0 x1 y1\n0 3 0 3 4\n").0, Some(1));
    assert_eq!(run("# r0 c0 r1 c1\n0 0 3 3\n"), (Some(0), true));
    assert_eq!(run("# A few short queries\n0 0 3 3\n"), (Some(0), false));
}

#[test]
fn a_file_with_no_queries_draws_a_notice() {
    for output in ["", "x0,y0,x1,y1\n"].map(run) {
        assert!(output.status.success());
        assert!(String::from_utf8_lossy(&output.stderr).contains("no queries"));
    }
}
