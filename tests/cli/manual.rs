//! The manual's `console` blocks are run, and must print what they show. `...` stands for any lines.

use std::fs;
use std::path::Path;

use crate::harness::Desk;

#[test]
fn its_commands_print_what_it_shows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| page.extension().is_some_and(|end| end == "md"));
    let mut blocks = 0;
    for page in pages.chain([root.join("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        for block in text.split("```console\n$ fast4 ").skip(1) {
            let (command, shown) = block.split("```").next().unwrap().split_once('\n').unwrap();
            let ran = Desk::new().run(&command.replace("topologies/", ""));
            assert!([0, 3].contains(&ran.status), "{command}: {}", ran.err);
            let mut rest = &*ran.out;
            for part in shown.split("...\n") {
                let found = rest.split_once(part);
                rest =
                    found.unwrap_or_else(|| panic!("{command} lacks\n{part}\nin\n{}", ran.out)).1;
            }
            blocks += 1;
        }
    }
    assert!(blocks >= 3);
}
