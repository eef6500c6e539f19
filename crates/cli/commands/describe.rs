//! `fast4 schema`, `completions` and `man`: the program described for other programs.

use clap::CommandFactory;
use clap_mangen::Man;

use crate::args::Cli;
use crate::exit::{Exit, Failure};
use crate::output::{print, print_json};

pub(crate) fn schema() -> Result<Exit, Failure> {
    print_json(&fast4_topology::schema()).map(|()| Exit::Finished)
}

pub(crate) fn completions(shell: clap_complete::Shell) -> Result<Exit, Failure> {
    // The generator panics if a write fails.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "fast4", &mut script);
    print(|out| out.write_all(&script)).map(|()| Exit::Finished)
}

/// One page, with a section for each command.
pub(crate) fn man() -> Result<Exit, Failure> {
    let mut program = Cli::command().disable_help_subcommand(true);
    program.build();
    print(|out| {
        let page = Man::new(program.clone());
        page.render_title(out)?;
        page.render_name_section(out)?;
        page.render_synopsis_section(out)?;
        writeln!(out, ".SH DESCRIPTION\n{}", program.get_after_help().unwrap_or_default())?;
        for command in program.get_subcommands() {
            let (page, mut parts) = (Man::new(command.clone()), Vec::new());
            page.render_description_section(&mut parts)?;
            page.render_synopsis_section(&mut parts)?;
            page.render_options_section(&mut parts)?;
            let parts = String::from_utf8_lossy(&parts).replace(".SH DESCRIPTION", ".PP");
            let parts = parts.replace(".SH SYNOPSIS", ".PP").replace(".SH", ".SS");
            write!(out, ".SH \"FAST4 {}\"\n{parts}", command.get_name().to_uppercase())?;
        }
        Ok(())
    })
    .map(|()| Exit::Finished)
}
