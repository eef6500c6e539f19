//! Answering requests for the screen and for files.

use std::collections::BTreeMap;

use bytes::{Buf, Bytes};

use crate::packet::{self, MAX_DATA, Packet, SUCCESS, take_string};
use crate::{Filer, Screen};

/// Streams 0 to 2 are the standard ones.
const FIRST_FILE: u32 = 3;

enum OpenFile {
    Reading(Bytes),
    /// It is stored when it is closed, so a file is never left half written.
    Writing {
        name: String,
        contents: Vec<u8>,
    },
}

pub(crate) struct Server {
    pub(crate) screen: Screen,
    pub(crate) filer: Box<dyn Filer>,
    files: BTreeMap<u32, OpenFile>,
}

impl Server {
    pub(crate) fn new(filer: Box<dyn Filer>) -> Self {
        Self { screen: Screen::default(), filer, files: BTreeMap::new() }
    }

    pub(crate) fn answer(&mut self, mut request: Bytes) -> Bytes {
        let reply = match request.try_get_u8() {
            Ok(packet::OPEN) => self.open(request),
            Ok(packet::CLOSE) => self.close(request),
            Ok(packet::READ) => self.read(request),
            Ok(packet::WRITE) => self.write(request),
            _ => Some(Packet::new(packet::UNIMPLEMENTED)),
        };
        reply.unwrap_or_else(|| Packet::new(packet::FAILURE)).finish()
    }

    fn open(&mut self, mut request: Bytes) -> Option<Packet> {
        let name = String::from_utf8(take_string(&mut request)?.into()).ok()?;
        let (_binary_or_text, mode) = (request.try_get_u8().ok()?, request.try_get_u8().ok()?);
        let file = match mode {
            packet::FOR_READING => OpenFile::Reading(self.filer.load(&name)?.into()),
            packet::FOR_WRITING => OpenFile::Writing { name, contents: Vec::new() },
            _ => return Some(Packet::new(packet::UNIMPLEMENTED)),
        };
        let stream = self.files.last_key_value().map_or(FIRST_FILE, |(last, _)| last + 1);
        self.files.insert(stream, file);
        Some(Packet::new(SUCCESS).stream(stream))
    }

    fn close(&mut self, mut request: Bytes) -> Option<Packet> {
        let closed = match self.files.remove(&request.try_get_u32_le().ok()?)? {
            OpenFile::Reading(_) => true,
            OpenFile::Writing { name, contents } => self.filer.store(&name, contents),
        };
        closed.then(|| Packet::new(SUCCESS))
    }

    fn read(&mut self, mut request: Bytes) -> Option<Packet> {
        let (stream, count) = (request.try_get_u32_le().ok()?, request.try_get_u16_le().ok()?);
        let OpenFile::Reading(rest) = self.files.get_mut(&stream)? else { return None };
        let data = rest.split_to(usize::from(count).min(MAX_DATA).min(rest.len()));
        Some(Packet::new(SUCCESS).string(&data))
    }

    fn write(&mut self, mut request: Bytes) -> Option<Packet> {
        let (stream, data) = (request.try_get_u32_le().ok()?, take_string(&mut request)?);
        match (stream, self.files.get_mut(&stream)) {
            (packet::STANDARD_OUTPUT | packet::STANDARD_ERROR, _) => self.screen.write(&data),
            (_, Some(OpenFile::Writing { contents, .. })) => contents.extend_from_slice(&data),
            _ => return None,
        }
        Some(Packet::new(SUCCESS).count(data.len()))
    }
}
