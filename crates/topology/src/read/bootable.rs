//! The file of a bootable node.

use std::io::Read;

use crate::limits;
use crate::tables::reason;

/// The control byte, an address and a word.
const POKE_BYTES: usize = 9;

/// Reads a bootable, and checks it as far as the end of its bootstrap. Only running that can show
/// how much more it wants. An error is what follows the file's name in a sentence.
pub(crate) fn bootable(file: impl Read) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let read = file.take(limits::BOOTABLE_BYTES + 1).read_to_end(&mut bytes);
    let length = read.map_err(|error| format!("cannot be read: {}", reason(&error)))?;
    if length as u64 > limits::BOOTABLE_BYTES {
        return Err(format!(
            "is larger than a bootable's limit of {} MiB",
            limits::BOOTABLE_BYTES >> 20
        ));
    }
    let pokes = bytes.chunks_exact(POKE_BYTES).take_while(|command| command[0] == 0).count();
    match bytes[pokes * POKE_BYTES..] {
        _ if length == 0 => Err("is empty".to_owned()),
        [] | [0, ..] => Err("is cut off before its bootstrap".to_owned()),
        [1, ..] => {
            Err("has a peek before its bootstrap, and no host is there to take the answer"
                .to_owned())
        }
        [wanted, ref rest @ ..] if rest.len() < wanted.into() => {
            Err(format!("is cut off: it has {} of its bootstrap's {wanted} bytes", rest.len()))
        }
        _ => Ok(bytes),
    }
}
