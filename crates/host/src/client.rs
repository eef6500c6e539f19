//! T0's side of the host link.
//!
//! ```text
//! Keyboard <--> +--------------+ ---> link 0
//!               | two daemons  |
//! Console  <--> +--------------+ <--- link 0
//! ```
//!
//! Each client has at most one request under way and waits for its reply, so neither can hold
//! up the other.

use bytes::{Buf, Bytes};
use fast4_board::{Counted, LinkEnd, Loader, PlacementError};
use fast4_csp::{Channel, Receiver, Sender, alt, recv_any};

use crate::packet::{self, MAX_DATA, NEXT_KEY, Packet, SUCCESS, take_string};

/// The host could not read or write a file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the host cannot {action} {name}")]
pub struct FileError {
    action: &'static str,
    name: String,
}

struct Client {
    requests: Sender<Bytes>,
    replies: Receiver<Bytes>,
}

impl Client {
    async fn ask(&mut self, request: Packet) -> Bytes {
        self.requests.send(request.finish()).await;
        self.replies.recv().await
    }

    /// What follows the result, if that is success.
    async fn try_ask(&mut self, request: Packet) -> Option<Bytes> {
        let mut reply = self.ask(request).await;
        (reply.try_get_u8() == Ok(SUCCESS)).then_some(reply)
    }
}

/// The host's keyboard, for one process on T0.
pub struct Keyboard {
    client: Client,
    asked: bool,
}

/// The host's screen and files, for one process on T0. Its futures must not be dropped half way.
pub struct Console(Client);

/// Places channels on the host link, with the processes that share it out. The ends that it
/// returns work only on T0.
///
/// # Errors
///
/// The link is taken, or T0 does not run Rust processes.
pub fn connect(loader: &mut Loader) -> Result<(Keyboard, Console), PlacementError> {
    let packets = |name: &'static str| {
        Channel::shown_by(name, |body: &Bytes| format!("{} bytes", body.len()))
    };
    let mut to_host = loader.output(LinkEnd::TO_HOST, packets("to host"), Counted::INT16)?;
    let mut from_host = loader.input(LinkEnd::TO_HOST, packets("from host"), Counted::INT16)?;
    let client = |request_name, reply_name| {
        let ((requests, served), (answers, replies)) =
            (packets(request_name).open(), packets(reply_name).open());
        (Client { requests, replies }, served, answers)
    };
    let (keyboard, key_requests, mut keys) = client("keyboard request", "keyboard");
    let (console, console_requests, mut results) = client("console", "console result");

    let kernel = loader.kernel(LinkEnd::TO_HOST.processor)?;
    kernel.spawn_daemon("host output", async move {
        let mut requests = [key_requests, console_requests];
        loop {
            to_host.send(alt(recv_any(&mut requests)).await.1).await;
        }
    });
    // A key waits here, so that a reader who has given up cannot block the console's replies.
    let (mut to_holder, mut held) = packets("key").open();
    kernel.spawn_daemon("key holder", async move {
        loop {
            keys.send(held.recv().await).await;
        }
    });
    kernel.spawn_daemon("host input", async move {
        loop {
            let reply = from_host.recv().await;
            let client =
                if reply.first() == Some(&NEXT_KEY) { &mut to_holder } else { &mut results };
            client.send(reply).await;
        }
    });
    Ok((Keyboard { client: keyboard, asked: false }, Console(console)))
}

impl Keyboard {
    /// Waits for a key. `None` means that there will be no more. Dropping the future loses no key.
    pub async fn read(&mut self) -> Option<u8> {
        if !self.asked {
            self.client.requests.send(Packet::new(NEXT_KEY).finish()).await;
            self.asked = true;
        }
        let reply = self.client.replies.recv().await;
        self.asked = false;
        if let [_, 1, key, ..] = reply[..] { Some(key) } else { None }
    }
}

impl Console {
    /// Writes to the screen.
    pub async fn write(&mut self, bytes: &[u8]) {
        self.write_to(packet::STANDARD_OUTPUT, bytes).await;
    }

    /// Writes `text` at a column and row of the screen, each from 0.
    pub async fn write_at(&mut self, column: u16, row: u16, text: &str) {
        let (column, row) = (u32::from(column) + 1, u32::from(row) + 1);
        self.write(format!("\x1b[{row};{column}H{text}").as_bytes()).await;
    }

    /// Reads a whole file over the link.
    ///
    /// # Errors
    ///
    /// The host has no such file.
    pub async fn read_file(&mut self, name: &str) -> Result<Vec<u8>, FileError> {
        let contents = async {
            let (stream, mut contents) = (self.open(name, packet::FOR_READING).await?, Vec::new());
            loop {
                let request = Packet::new(packet::READ).stream(stream).count(MAX_DATA);
                let data = take_string(&mut self.0.try_ask(request).await?)?;
                if data.is_empty() {
                    return self.close(stream).await.map(|()| contents);
                }
                contents.extend_from_slice(&data);
            }
        };
        contents.await.ok_or_else(|| FileError { action: "read", name: name.to_owned() })
    }

    /// Writes a whole file over the link.
    ///
    /// # Errors
    ///
    /// The host refuses it.
    pub async fn write_file(&mut self, name: &str, contents: &[u8]) -> Result<(), FileError> {
        let written = async {
            let stream = self.open(name, packet::FOR_WRITING).await?;
            self.write_to(stream, contents).await?;
            self.close(stream).await
        };
        written.await.ok_or_else(|| FileError { action: "write", name: name.to_owned() })
    }

    async fn open(&mut self, name: &str, mode: u8) -> Option<u32> {
        let name = Some(name.as_bytes()).filter(|name| name.len() <= MAX_DATA)?;
        let request = Packet::new(packet::OPEN).string(name).byte(packet::BINARY).byte(mode);
        self.0.try_ask(request).await?.try_get_u32_le().ok()
    }

    async fn write_to(&mut self, stream: u32, bytes: &[u8]) -> Option<()> {
        for data in bytes.chunks(MAX_DATA) {
            self.0.try_ask(Packet::new(packet::WRITE).stream(stream).string(data)).await?;
        }
        Some(())
    }

    async fn close(&mut self, stream: u32) -> Option<()> {
        self.0.try_ask(Packet::new(packet::CLOSE).stream(stream)).await.map(drop)
    }
}
