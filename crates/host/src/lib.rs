//! The PC behind link 0 of T0: a keyboard, a 24×80 screen, and files.
//!
//! [`Host`] sits on the far end of the link and serves iserver packets, taking no time of its
//! own. [`Host::booting`] first sends a bootable, and [`connect`] gives Rust processes on T0 their
//! side of the link. Nothing here touches a real terminal, disk or clock: keys come from the
//! caller, and files from a [`World`].
//!
//! ```
//! use fast4_board::{Loader, ProcessorId, Settings, Wiring};
//! use fast4_csp::Time;
//! use fast4_host::{Host, connect};
//!
//! let mut loader = Loader::new(Wiring::fast4(), Settings::default());
//! let (mut keyboard, mut console) = connect(&mut loader)?;
//! loader.kernel(ProcessorId(0))?.spawn("shout", async move {
//!     while let Some(key) = keyboard.read().await {
//!         console.write(&[key.to_ascii_uppercase()]).await;
//!     }
//! });
//! let mut host = Host::default();
//! host.type_keys(Time::ZERO, b"occam");
//! host.close_keyboard();
//! loader.attach_host(host);
//!
//! let mut board = loader.boot();
//! board.run()?;
//! assert_eq!(board.host::<Host>().unwrap().screen().text(), "OCCAM");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod client;
mod host;
mod keys;
mod memory;
mod packet;
mod program;
mod screen;
mod server;
mod world;

pub use client::{Console, FileError, Keyboard, connect};
pub use host::{Host, PacketError};
pub use keys::{Polling, Wanted};
pub use memory::MemoryWorld;
pub use program::{ExitStatus, Output, Program};
pub use screen::Screen;
pub use world::{File, Mode, World};
