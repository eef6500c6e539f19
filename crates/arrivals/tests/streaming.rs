//! Large, endless and changing files.

use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use fast4_arrivals::Table;
use fast4_text::{Diagnostics, Files};

/// A file whose contents depend on how often it has been opened before.
struct Fake<F> {
    contents: F,
    openings: AtomicUsize,
    size: Option<u64>,
}

impl<F: Fn(usize) -> io::Result<R> + Send + Sync, R: Read + 'static> Files for Fake<F> {
    fn open(&self, _: &Path) -> io::Result<Box<dyn Read>> {
        Ok(Box::new((self.contents)(self.openings.fetch_add(1, Ordering::Relaxed))?))
    }

    fn size(&self, _: &Path) -> Option<u64> {
        self.size
    }
}

fn open<R: Read + 'static>(
    size: Option<u64>,
    contents: impl Fn(usize) -> io::Result<R> + Send + Sync + 'static,
) -> Result<Table, Diagnostics> {
    Table::open(Path::new("f"), Arc::new(Fake { contents, openings: 0.into(), size }))
}

#[test]
fn a_table_can_be_shared_between_threads() {
    fn is_shareable<T: Clone + std::fmt::Debug + Send + Sync + 'static>() {}
    is_shareable::<Table>();
}

#[test]
fn memory_does_not_grow_with_the_file() {
    let bytes: Arc<[u8]> = (0..500_000).flat_map(|n| format!("{n} job\n").into_bytes()).collect();
    let used = allocation_counter::measure(|| {
        let bytes = Arc::clone(&bytes);
        let table = open(None, move |_| Ok(Cursor::new(Arc::clone(&bytes)))).unwrap();
        assert_eq!(table.rows().map(Result::unwrap).count(), 500_000);
    });
    assert!(used.bytes_max < 1 << 20, "{used:?}");
}

#[test]
fn limits_are_enforced_without_reading_on() {
    let huge = open(Some((4 << 30) + 1), |_| Ok(io::repeat(b'\n'))).unwrap_err();
    assert_eq!(huge.to_string(), "error: f is larger than the limit of 4 GiB for arrivals");
    let endless = open(None, |_| Ok(b"1 a\n".chain(io::repeat(b'2')))).unwrap_err();
    assert_eq!(endless.to_string(), "error: f:2 is longer than the limit of 64 KiB for a line");
}

#[test]
fn a_changed_file_yields_an_error_and_no_new_row() {
    for later in ["1 a\n2 c\n", "1 a\n", "1 a\n2 b\n3 c\n", ""] {
        let contents = move |nth| Ok(if nth < 2 { "1 a\n2 b\n" } else { later }.as_bytes());
        let rows: Vec<_> = open(None, contents).unwrap().rows().collect();
        assert!(matches!(&rows[..], [Err(error)] if error.message().contains("has changed")));
    }
}

#[test]
fn a_file_that_has_gone_yields_one_error() {
    let contents =
        |nth| if nth < 2 { Ok(&b"1 a"[..]) } else { Err(io::ErrorKind::NotFound.into()) };
    let rows: Vec<_> = open(None, contents).unwrap().rows().collect();
    assert!(matches!(&rows[..], [Err(error)] if error.message().starts_with("cannot read f: ")));
}
