//! What the user is told.

mod common;

use insta::assert_snapshot;

/// The errors of a file, or else its notes.
fn told(bytes: impl AsRef<[u8]>) -> String {
    common::open(bytes).map_or_else(|errors| errors.to_string(), |table| table.notes().to_string())
}

fn transcript(files: &[&str]) -> String {
    files.iter().map(|file| format!("==== {file:?}\n{}\n", told(file))).collect()
}

#[test]
fn all_errors_come_together() {
    assert_snapshot!(told("5 a\n4 b\n-1 c\nNaN d\n1e99 e\n6,f\n7 \"g\n８ h\n9 Z\n10 i\n"));
}

#[test]
fn lines_with_two_readings() {
    assert_snapshot!(transcript(&[
        "3,5\n4,25",
        "2,5 M1",
        "500 a\n1,000 b",
        "time,label\n3,5,a",
        "label,time\na,3,5"
    ]));
}

#[test]
fn files_without_rows() {
    assert_snapshot!(transcript(&["", "time,label\n", "INFINIT Z", "a 3\nb 4", "PK\x03\x04\0\0"]));
}

#[test]
fn notes() {
    let files = [
        "Monday\ntime,cost,label,size\ns,-,-,-\n1,2,a,3",
        "foo,bar\n1,a",
        "1,a,b\n2,c,d",
        "1,5 a\n2,5 b",
        "0.5 a\n1,000 b",
        "label,time\n#a,1\nb,2",
    ];
    assert_snapshot!(transcript(&files) + &told(b"1 caf\xe9"));
}

#[test]
fn an_ordinary_file_needs_no_note() {
    for file in ["3 a b\n4 c\nINFINIT Z", "# made by hand\n\nTime;Label\n2,5;a", "time\n1\n2"] {
        assert_eq!(told(file), "");
    }
}

#[test]
fn a_spoilt_time_is_an_error_even_in_the_first_row() {
    let spoilt = [
        "3x", "n/a", "NaN", "inf", "-inf", "-3", "-", "?", "#N/A", "#DIV/0!", "~3", "ca. 3", "３",
        "12:30", "1.2.3",
    ];
    let mut missed = Vec::new();
    for (time, header) in spoilt.iter().flat_map(|time| [(time, ""), (time, "time|label\n")]) {
        for separator in [" ", ",", ";", "\t"] {
            let file = format!("Title\n{header}{time}|Ann\n99|Bob\n").replace('|', separator);
            let line = format!("in.txt:{}:1", 2 + header.lines().count());
            if !common::open(&file).is_err_and(|errors| errors.to_string().contains(&line)) {
                missed.push(file);
            }
        }
    }
    let others = [
        ",M1\n4,M2",
        "abc,M1\n4,M2",
        "x a\n4 b",
        "time\nabc\n4",
        "O.5\n4",
        "time\n\"\"\n4",
        "time,label\n,s\n4,t",
        "id,time\n1,n/a",
        "3 a\ntime label\n4 b",
        "n/a,Ann\n4\n",
    ];
    missed.extend(others.into_iter().filter(|file| common::open(file).is_ok()).map(String::from));
    assert_eq!(missed, [""; 0]);
}

#[test]
fn errors_beyond_twenty_are_counted() {
    for file in ["1 a\n".to_owned() + &"x b\n".repeat(1000), "b 1\n".repeat(1000)] {
        let errors = common::open(file).unwrap_err();
        assert_eq!(errors.iter().count(), 21);
        assert_eq!(
            errors.iter().last().unwrap().message(),
            "in.txt has more errors: 980 not shown"
        );
    }
}
