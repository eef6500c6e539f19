//! A small assembler.

use std::collections::BTreeMap;

use super::{Instruction, OPR, PFIX, SELECTORS, encode};

/// Why some text is not assembly language.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
#[non_exhaustive]
pub struct AssemblyError {
    /// Where, counted from 1.
    pub line: usize,
    /// What is wrong.
    pub cause: String,
}

enum Item<'a> {
    Label(&'a str),
    Bytes(Vec<u8>),
    /// The distance to the first label from the second, or else from the next instruction.
    Distance(Instruction, &'a str, Option<&'a str>),
}

/// Assembles code that can be loaded anywhere.
///
/// Statements end at a newline or `;`, and `--` begins a comment. `name:` is a label. An operand is
/// a number, in hexadecimal after `#`; or a label, for its distance from the next instruction; or
/// `to-from`, for the distance between two. `byte` and `word` lay down numbers, `opr` is any
/// operation, and an FPU selector such as `fpuabs` stands for its `ldc` and `fpentry`.
///
/// # Errors
///
/// The first thing that is wrong.
pub fn assemble(source: &str) -> Result<Vec<u8>, AssemblyError> {
    let (mut items, mut labels) = (Vec::new(), BTreeMap::new());
    for (text, line) in source.lines().zip(1..) {
        let error = |cause| AssemblyError { line, cause };
        for mut statement in text.split("--").next().unwrap_or(text).split(';') {
            while let Some((label, rest)) = statement.split_once(':') {
                if labels.insert(label.trim(), 0).is_some() {
                    return Err(error(format!("there are two labels `{}`", label.trim())));
                }
                items.push((line, Item::Label(label.trim())));
                statement = rest;
            }
            let words: Vec<_> =
                statement.split([' ', '\t', ',']).filter(|w| !w.is_empty()).collect();
            if let [name, operands @ ..] = &words[..] {
                items.push((line, item(name, operands).map_err(error)?));
            }
        }
    }
    // Instructions only ever grow, so this settles.
    let (mut lengths, mut earlier) = (vec![1; items.len()], None);
    loop {
        let mut code = Vec::new();
        let places = labels.clone();
        for ((line, item), length) in items.iter().zip(&mut lengths) {
            let place = |label: &str| {
                let cause = format!("there is no label `{label}`");
                places.get(label).copied().ok_or(AssemblyError { line: *line, cause })
            };
            match *item {
                Item::Label(label) => labels.extend([(label, code.len() as i32)]),
                Item::Bytes(ref bytes) => code.extend(bytes),
                Item::Distance(instruction, to, from) => {
                    let from = from.map_or(Ok((code.len() + *length) as i32), place)?;
                    let mut bytes = Vec::new();
                    instruction.encode(place(to)?.wrapping_sub(from), &mut bytes);
                    // The first pass has no places to go by.
                    *length = if earlier.is_some() { bytes.len().max(*length) } else { 1 };
                    bytes.splice(..0, vec![PFIX << 4; length.saturating_sub(bytes.len())]);
                    code.extend(&bytes[..*length]);
                }
            }
        }
        if earlier.replace(lengths.clone()).as_ref() == Some(&lengths) {
            return Ok(code);
        }
    }
}

fn number(word: &str) -> Result<i32, String> {
    let parsed = match word.strip_prefix('#') {
        Some(digits) => u32::from_str_radix(digits, 16).ok().map(u32::cast_signed),
        None => word.parse().ok(),
    };
    parsed.ok_or_else(|| format!("`{word}` is not a 32-bit number"))
}

fn item<'a>(name: &str, operands: &[&'a str]) -> Result<Item<'a>, String> {
    let instruction = Instruction::ALL.iter().copied().find(|it| it.name() == name);
    let selector = SELECTORS.iter().find(|selector| selector.0 == name);
    let mut bytes = Vec::new();
    match (instruction, selector, operands) {
        (Some(it), _, [label]) if it.is_direct() && label.starts_with(char::is_alphabetic) => {
            let (to, from) = label.split_once('-').map_or((*label, None), |(a, b)| (a, Some(b)));
            return Ok(Item::Distance(it, to, from));
        }
        (Some(it), _, [operand]) if it.is_direct() => it.encode(number(operand)?, &mut bytes),
        (Some(it), _, []) if !it.is_direct() => it.encode(0, &mut bytes),
        (_, Some(&(_, selector, _)), []) => {
            Instruction::Ldc.encode(selector as i32, &mut bytes);
            Instruction::Fpentry.encode(0, &mut bytes);
        }
        (None, None, [operand]) if name == "opr" => encode(OPR, number(operand)?, &mut bytes),
        (None, None, _) if name == "byte" || name == "word" => {
            for operand in operands {
                bytes.extend(&number(operand)?.to_le_bytes()[..if name == "byte" { 1 } else { 4 }]);
            }
        }
        (None, None, _) => return Err(format!("there is no instruction `{name}`")),
        _ => return Err(format!("`{name}` has the wrong number of operands")),
    }
    Ok(Item::Bytes(bytes))
}

/// Makes a bootable of some code.
///
/// Its bootstrap empties the queues, starts the clocks at 0, reads the code in at `#800000F0` and
/// runs it at low priority. Wptr is then the first word after the code, and Breg holds the address
/// of the boot link's input channel. The code must `ajw` before it deschedules.
pub fn bootable(code: &[u8]) -> Vec<u8> {
    let (length, words) = (code.len().max(1), 0x3C + code.len().div_ceil(4));
    let bootstrap = assemble(&format!(
        "ajw 6; stl 0; stl 0; stl 0
         mint; sthf; mint; stlf; mint; mint; stnl 9; mint; mint; stnl 10; ldc 0; sttimer
         mint; ldnlp #3C; ldl 0; ldc {length}; in
         ldl 0; mint; ldnlp {words}; gajw; rev; mint; ldnlp #3C; gcall"
    ));
    let bootstrap = bootstrap.unwrap_or_default();
    [&[bootstrap.len() as u8][..], &bootstrap, code, &[0][..length - code.len()]].concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Address, disassemble};

    #[test]
    fn jumps_reach_their_labels_at_any_distance() {
        for gap in (0..20).chain(250..260) {
            let filler = "rev;".repeat(gap);
            let code = assemble(&format!("top: cj end; {filler} j top; end: ldc end-top")).unwrap();
            let all: Vec<_> = disassemble(&code, Address(0)).collect();
            let (back, end) = (all[all.len() - 2], all[all.len() - 1]);
            assert_eq!((all[0].target(), back.target()), (Some(end.at), Some(Address(0))));
            assert_eq!(end.operand as u32, end.at.0);
        }
    }

    #[test]
    fn an_error_names_its_line() {
        let error = |source| assemble(source).unwrap_err().to_string();
        assert_eq!(error("rev\nj out"), "line 2: there is no label `out`");
        assert_eq!(error("ldx 1"), "line 1: there is no instruction `ldx`");
        assert_eq!(error("rev 1"), "line 1: `rev` has the wrong number of operands");
    }
}
