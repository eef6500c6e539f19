//! An open file, with the state that C's streams have.

use std::io::{self, BufRead, BufReader, ErrorKind, Seek, SeekFrom, Write};

use crate::{File, Mode};

/// DOS editors close a text file with Ctrl-Z.
const END_MARK: u8 = 0x1A;

pub(super) struct Stream {
    file: BufReader<Box<dyn File>>,
    mode: Mode,
    is_text: bool,
    /// Whether a read has met the end since the last seek.
    pub(super) at_end: bool,
    /// Only the kind is kept, since the system's own words differ from host to host.
    pub(super) error: Option<ErrorKind>,
}

impl Stream {
    pub(super) fn new(file: Box<dyn File>, mode: Mode, is_text: bool) -> io::Result<Self> {
        let mut file = BufReader::new(file);
        if mode.append && !mode.read {
            file.seek(SeekFrom::End(0))?;
        }
        Ok(Self { file, mode, is_text, at_end: false, error: None })
    }

    /// Up to `count` bytes, and no further than a newline if `one_line`.
    pub(super) fn read(&mut self, count: usize, one_line: bool) -> Vec<u8> {
        let mut data = Vec::with_capacity(count);
        while data.len() < count && !(one_line && data.last() == Some(&b'\n')) {
            match self.next_byte() {
                Ok(Some(byte)) => {
                    data.push(byte);
                    continue;
                }
                Ok(None) => self.at_end = true,
                Err(error) => self.error = Some(error.kind()),
            }
            break;
        }
        data
    }

    /// Says whether it could.
    pub(super) fn write(&mut self, data: &[u8]) -> bool {
        self.try_write(data).map_err(|error| self.error = Some(error.kind())).is_ok()
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.file.get_mut().flush()
    }

    pub(super) fn seek(&mut self, to: SeekFrom) -> io::Result<()> {
        self.file.seek(to).map(|_| self.at_end = false)
    }

    pub(super) fn position(&mut self) -> io::Result<u64> {
        self.file.stream_position()
    }

    /// Text is read the same whether it was saved under DOS or Unix.
    fn next_byte(&mut self) -> io::Result<Option<u8>> {
        if !self.mode.read {
            return Err(ErrorKind::PermissionDenied.into());
        }
        let Some(byte) = self.peek()? else { return Ok(None) };
        self.file.consume(1);
        match byte {
            b'\r' if self.is_text && self.peek()? == Some(b'\n') => self.next_byte(),
            END_MARK if self.is_text && self.peek()?.is_none() => Ok(None),
            _ => Ok(Some(byte)),
        }
    }

    fn peek(&mut self) -> io::Result<Option<u8>> {
        Ok(self.file.fill_buf()?.first().copied())
    }

    fn try_write(&mut self, data: &[u8]) -> io::Result<()> {
        if !self.mode.write {
            return Err(ErrorKind::PermissionDenied.into());
        }
        if self.mode.append {
            self.file.seek(SeekFrom::End(0))?;
        } else if !self.file.buffer().is_empty() {
            // The file itself is ahead by what has been buffered.
            let position = self.file.stream_position()?;
            self.file.seek(SeekFrom::Start(position))?;
        }
        self.file.get_mut().write_all(data)
    }
}
