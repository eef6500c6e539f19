//! The same table gives the same rows however it is saved.

mod common;

use fast4_queueing::Entry;
use proptest::prelude::*;

/// The rows as `time=label|...`, or else the errors.
fn read(bytes: impl AsRef<[u8]>) -> String {
    let show = |row: Result<fast4_queueing::Arrival, _>| match row {
        Ok(row) => match row.entry {
            Entry::Job(label) => format!("{}={label}", row.time),
            other => format!("{}:{other:?}", row.time),
        },
        Err(error) => format!("{error}"),
    };
    match common::open(bytes) {
        Ok(table) => table.rows().map(show).collect::<Vec<_>>().join("|"),
        Err(errors) => errors.to_string(),
    }
}

#[track_caller]
fn all_give(expected: &str, files: &[&str]) {
    let wrong = files.iter().map(|file| (file, read(file))).filter(|(_, rows)| rows != expected);
    let wrong: Vec<_> = wrong.map(|(file, rows)| format!("{file:?} gave\n{rows}")).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

const ROWS: &str = "2.5=a|12=b";

#[test]
fn separators_and_quotes() {
    all_give(
        ROWS,
        &[
            "2.5 a\n12 b",
            "  2.5   a \r\n\t12\tb\r",
            "2.5\u{a0}a\n12\u{a0}b",
            "2.5\ta\t\n12\t\tb",
            "2.5,a\n12,b",
            "2.5, a,\n12 , b,\n,,\n",
            "2.5;a;\n;\n12; b;",
            "sep=;\n2.5;a\n12;b",
            "\"2.5\",\"a\",\"\"\n\"12\", \"b\"\n\"\",\"\"",
            "2.5 'a'\n12 “b”",
            "\u{feff}2.5 a\n12 b\n\x1a",
        ],
    );
}

#[test]
fn numbers() {
    all_give(
        ROWS,
        &[
            "2,5 a\n12 b",
            "2,5;a\n12,0;b",
            "2,5\ta\n12,0\tb",
            "2,5 a\n12,0 b",
            "\"2,5\",a\n12,b",
            "25e-1 a\n1.2E+01 b",
            "0,25e1;a\n+12.;b",
            "2,500 a\n12,0 b",
            "2.500 a\n12.000 b",
        ],
    );
    all_give(
        "0.5=a|1000=b|1234567.5=c",
        &[
            "0.5 a\n1,000 b\n1,234,567.5 c",
            "0,5;a\n1.000;b\n1.234.567,5;c",
            "0,5;a\n1 000;b\n1 234 567,5;c",
            "0,5 a\n1\u{a0}000 b\n1\u{202f}234\u{202f}567,5 c",
        ],
    );
    all_give("1.5=a|2.5=M1", &["1.5 a\n2,5 M1"]);
}

#[test]
fn titles_and_headers() {
    all_give(
        ROWS,
        &[
            "Arrival times\n2.5,a\n12,b",
            "Time of each job\n2.5 a\n12 b",
            "Run 3, Monday\n2,5 a\n12 b",
            "Table 1\n=======\n2.5 a\n12 b",
            "Arrivals, Monday\n2,5 a\n12,0 b",
            "Waiting time\n2.5 a\n12 b",
            "Report,\n,\nExported: 2019-04-11\nRows,2\n TIME , Label \n2.5,a\n12,b",
            "1990 results\ntime;label\n2,5;a\n12;b",
            "time,label\n-,\n2.5,a\n12,b",
            "time label\n(s) -\n2.5 a\n12 b",
            "Values,\ntime,label\nmin,text\n2.5,a\n12,b",
            "Arrival,Job\ntime,name\n2.5,a\n12,b",
            "foo,bar\n-,\n2.5,a\n12,b",
            "time\n2.5,a\n12,b",
            "time label\n2.5,a\n12,b",
            "time\t\tlabel\n2.5\t\ta\n12\tb",
            "Experiment A\n2.5 a\n12 b",
        ],
    );
}

#[test]
fn named_columns_may_come_in_any_order() {
    all_give(
        ROWS,
        &[
            "label,time\na,2.5\nb,12",
            "Job name   Arrival time (s)\na 2.5\nb 12",
            "name;foo\na;2,5\nb;12",
            "id,service time,arrival_time_ms,label\n1,9,2.5,a\n2,8,12,b",
            ",time,label\n0,2.5,a\n1,12,b",
            "#;time;label\n1;2,5;a\n2;12;b",
            "Kunde\tZeit [s]\na\t2,5\nb\t12",
            "id time label\n1 2.5 a\n2 12 b",
        ],
    );
    all_give(
        "1=#3|2=job 10",
        &["label time\n#3 1\n# comment\njob 10 2", "label,time\n#3,1\njob 10,2"],
    );
}

#[test]
fn a_header_or_another_row_settles_a_comma() {
    all_give(
        "3=5|4=25",
        &[
            "time,label\n3,5\n4,25",
            "sep=,\n3,5\n4,25",
            "foo,bar\n3,5\n4,25",
            "3,5\n4.0,25",
            "3, 5\n4,25",
            "3,5\n4,25\nINFINIT,Z",
            "3 5\n4 25",
        ],
    );
    all_give(
        "3.5=M1|4.25=M2",
        &[
            "time\n3,5\n4,25",
            "time;label\n3,5\n4,25",
            "3,5;\n4,25;",
            "3,5\n4,25\nINFINIT Z",
            "\"3,5\"\n\"4,25\"",
        ],
    );
    all_give("2=5 kg|3=7 kg", &["time,label\n2,5 kg\n3,7 kg"]);
    all_give("3=100|4=200", &["3 100\n4 200", "3\t100\n4\t200"]);
}

#[test]
fn the_last_row_may_be_the_one_that_settles() {
    let doubtful = "3,5\n".repeat(100_000);
    assert!(read(format!("{doubtful}4,x")).starts_with("3=5|"));
    assert!(read(format!("{doubtful}4 x")).starts_with("3.5=M1|"));
}

#[test]
fn comments_and_end_markers() {
    all_give(
        ROWS,
        &[
            "# one\n2.5 a # two\n\n  -- three\n// four\n12 b",
            "```csv\ntime,label\n2.5,a\n12,b\n```",
            "2.5,a\n\"# one, two\",\n12,\"b\" # three",
            "2.5 a\n12 b\nINFINIT Z\n# done\n\x1a",
            "2.5 a\n12 b\n10000 Z",
            "2.5 a\n12 b\n5 Z",
            "2.5,a\n12,b\nINFINIT Z",
            "2.5;a\n12;b\nZ",
            "label,time\na,2.5\nb,12\nZ,INFINIT",
            "label,time\na,2.5\nb,12\nINFINIT,Z",
        ],
    );
}

#[test]
fn labels_are_kept_as_written() {
    all_give(
        "1=Zoe|1=job10|2=#3|3=a, b; c|4=00|5=z|6=5\" disk|7='tis",
        &[
            "1 Zoe\n1 job10\n2 #3\n3 a, b; c\n4 00\n5 z\n6 5\" disk\n7 'tis",
            "1,Zoe\n1,job10\n2,#3\n3,a, b; c\n4,00\n5,z\n6,\"5\"\" disk\"\n7,'tis",
        ],
    );
    all_give("1=a b", &["1\u{a0}a\u{a0}b", "1,\"a\u{a0}b\""]);
    all_give("1=a # b", &["1 \"a # b\""]);
}

#[test]
fn a_column_about_something_else_is_not_the_label() {
    all_give(
        "1=M1|2=M2",
        &["time,Remarks\n1,ok\n2,", "service time;time\n0;1\n5;2", "time,x,y\n1,a,b\n2,c,d"],
    );
}

#[test]
fn only_jobs_are_numbered() {
    all_give("1=M1|2:Null|3=x|4=M3", &["1\n2 0\n3 x\n4", "1,\n2,\"0\"\n3,x\n4,\"\""]);
}

#[test]
fn encodings() {
    let text = "time;label\r\n2,5;Zoë €\r\n";
    let units = || text.encode_utf16();
    let little: Vec<_> = units().flat_map(u16::to_le_bytes).collect();
    let big: Vec<_> = [0xfeff].into_iter().chain(units()).flat_map(u16::to_be_bytes).collect();
    for bytes in [text.as_bytes(), &little, &big, b"2,5\xa0Zo\xeb \x80\n\r3 Z\r"] {
        assert_eq!(read(bytes), "2.5=Zoë €");
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(2000))]

    #[test]
    fn a_saved_table_reads_back(
        rows in prop::collection::vec((0..4000u32, "[a-y][a-z0-9é,;\" ]{0,6}[a-z0-9]"), 2..6),
        separator in "[,;\t ] ?",
        (has_header, is_reversed, has_comma) in any::<(bool, bool, bool)>(),
    ) {
        let line = |time: &str, label: &str| match has_header && is_reversed {
            true => format!("{label}{separator}{time}\n"),
            false => format!("{time}{separator}{label}\n"),
        };
        let mut file = if has_header { line("Time", "Label") } else { String::new() };
        let (mut time, mut expected) = (0.0, Vec::new());
        for (quarters, label) in rows {
            time += f64::from(quarters) / 4.0;
            let mark = if has_comma && !separator.starts_with(',') { "," } else { "." };
            let quoted = format!("\"{}\"", label.replace('"', "\"\""));
            file += &line(&time.to_string().replace('.', mark), &quoted);
            expected.push(format!("{time}={label}"));
        }
        prop_assert_eq!(read(&file), expected.join("|"), "{}", file);
    }

    #[test]
    fn a_file_that_opens_can_be_read(
        file in "(time|label|sep=|Z|INFINIT|000| # |[0-9]|[-,;.\t \u{a0}\"'“”#(e)é\n\n\n]){0,30}",
    ) {
        match common::open(&file) {
            Ok(table) => {
                let rows = table.rows().collect::<Result<Vec<_>, _>>()?;
                prop_assert!(!rows.is_empty() && rows.is_sorted_by_key(|row| row.time));
            }
            Err(errors) => prop_assert!(errors.to_string().contains("in.txt")),
        }
    }
}
