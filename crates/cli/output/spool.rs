//! Many queues of lines in one temporary file, so that they take little memory.

use std::collections::{BTreeMap, VecDeque};
use std::fs::File;
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};

/// A queue's lines go to the file once they come to this many bytes.
const CHUNK: usize = 8 << 10;

/// All the pushes must come before the first pop.
pub(crate) struct Spool<K> {
    file: Option<File>,
    queues: BTreeMap<K, Queue>,
}

/// Its lines are those of `head`, then of each chunk, then of `tail`.
#[derive(Default)]
struct Queue {
    head: VecDeque<u8>,
    /// The place and length of each.
    chunks: VecDeque<(u64, usize)>,
    tail: Vec<u8>,
}

impl<K: Ord> Spool<K> {
    pub(crate) fn new() -> Self {
        Self { file: None, queues: BTreeMap::new() }
    }

    pub(crate) fn push(&mut self, key: K, line: &str) -> io::Result<()> {
        let queue = self.queues.entry(key).or_default();
        writeln!(queue.tail, "{line}")?;
        if queue.tail.len() >= CHUNK {
            let file = self.file.take().map_or_else(tempfile::tempfile, Ok)?;
            let file = self.file.insert(file);
            queue.chunks.push_back((file.stream_position()?, queue.tail.len()));
            file.write_all(&queue.tail)?;
            queue.tail.clear();
        }
        Ok(())
    }

    pub(crate) fn pop(&mut self, key: &K) -> io::Result<Option<String>> {
        let Some(queue) = self.queues.get_mut(key) else { return Ok(None) };
        if queue.head.is_empty() {
            queue.head = match queue.chunks.pop_front().zip(self.file.as_mut()) {
                Some(((at, length), file)) => {
                    let mut chunk = vec![0; length];
                    file.seek(SeekFrom::Start(at))?;
                    file.read_exact(&mut chunk)?;
                    chunk.into()
                }
                None => std::mem::take(&mut queue.tail).into(),
            };
        }
        (&mut queue.head).lines().next().transpose()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_queue_keeps_its_order_and_little_memory() {
        let mut spool = Spool::new();
        (0..30_000).for_each(|n| spool.push(n % 3, &format!("é{n}")).unwrap());
        assert!(spool.queues.values().all(|queue| queue.tail.len() < CHUNK));
        (0..30_000).for_each(|n| assert_eq!(spool.pop(&(n % 3)).unwrap(), Some(format!("é{n}"))));
        assert_eq!((spool.pop(&0).unwrap(), spool.pop(&9).unwrap()), (None, None));
    }
}
