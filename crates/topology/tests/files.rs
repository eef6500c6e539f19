//! How a topology and the files that it names are read.

mod common;

use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use common::*;
use fast4_text::{Files, Memory};
use fast4_topology::{Feed, Kind, Plan, Topology};

#[test]
fn a_topology_and_its_plans_can_go_to_other_threads() {
    fn is_shareable<T: Clone + Send + Sync>() {}
    is_shareable::<Topology>();
    is_shareable::<Plan>();
}

#[test]
fn pasted_spaces_are_spaces_except_in_strings() {
    let text = format!("title = \"a b\"\n{FORK_MERGE}").replace(' ', "\u{A0}");
    assert_eq!(plan(&text, &[]).title.as_deref(), Some("a\u{A0}b"));
}

#[test]
fn a_topology_may_be_saved_in_any_common_way() {
    let text = format!("title = \"Größe\"\n{FORK_MERGE}");
    let marked = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let utf16: Vec<_> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin: Vec<_> = text.replace('\n', "\r").chars().map(|c| c as u8).collect();
    for bytes in [marked.as_bytes(), &utf16, &latin] {
        assert_eq!(open(bytes).unwrap().plan(&[]).unwrap().title.as_deref(), Some("Größe"));
    }
}

struct Counted(Memory, AtomicUsize);

impl Files for Counted {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        self.1.fetch_add(1, Ordering::Relaxed);
        self.0.open(path)
    }
}

#[test]
fn a_file_is_found_beside_the_topology_and_checked_once() {
    let text = LINE.replace("messages = [1]", "file = 'data/jobs.txt'");
    let files = Memory::from_iter([("a/net.toml", &*text), ("a/data/jobs.txt", "2 M1\n")]);
    let files = Arc::new(Counted(files, AtomicUsize::new(0)));
    let topology = Topology::open("a/net.toml".as_ref(), files.clone()).unwrap();
    let plan = topology.plan(&[]).unwrap();
    assert!(matches!(kind(&plan, "in"), Kind::Source(it) if matches!(it.feed, Feed::File(_))));
    let opened = files.1.load(Ordering::Relaxed);
    topology.clone().plan(&["seed=2".parse().unwrap()]).unwrap();
    assert_eq!(files.1.load(Ordering::Relaxed), opened);
}

#[test]
fn an_error_in_a_file_of_arrivals_points_into_that_file() {
    let errors = load(LINE, &["node.in.file=backwards.txt"]).unwrap_err();
    assert!(errors.to_string().contains("backwards.txt:2"), "{errors}");
}

#[test]
fn a_file_s_notes_are_passed_on_once_in_every_plan() {
    let topology = open(LINE.replace("messages = [1]", "file = 'titled.txt'")).unwrap();
    let copies =
        ["in", "work", "out"].map(|name| format!("node.{name}.parallel=3").parse().unwrap());
    for overrides in [&[][..], &copies] {
        assert_eq!(topology.plan(overrides).unwrap().notes.iter().count(), 1);
    }
}

struct Endless;

impl Files for Endless {
    fn open(&self, _: &Path) -> io::Result<Box<dyn Read>> {
        Ok(Box::new(io::repeat(b' ')))
    }
}

#[test]
fn a_file_that_is_missing_or_endless_is_refused() {
    let refusal = |files: Arc<dyn Files>| Topology::open("net.toml".as_ref(), files).unwrap_err();
    insta::assert_snapshot!(format!(
        "{}\n\n{}",
        refusal(Arc::new(Memory::default())),
        refusal(Arc::new(Endless))
    ));
}
