//! All that the view shows, and how keys and time change it. Nothing here draws.

mod commands;
pub(crate) mod debugger;
pub(crate) mod history;
mod host_commands;
pub(crate) mod inspector;
pub(crate) mod keys;
pub(crate) mod listing;
mod machine_commands;
pub(crate) mod menu;
pub(crate) mod player;
pub(crate) mod program;
pub(crate) mod prompt;
mod speed;
pub(crate) mod tables;
pub(crate) mod timeline;

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use fast4_text::{Diagnostics, Files};
use fast4_topology::{Override, Topology};

use self::debugger::Debugger;
use self::inspector::Inspector;
use self::menu::Menu;
use self::program::Program;
use self::prompt::Prompt;
use self::timeline::Halt;
use crate::Launch;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum View {
    Board,
    Screen,
    SpaceTime,
    Log,
    Chart,
    Replay,
    T800,
    Menu,
}

impl View {
    /// With the keys that show them.
    pub(crate) const ALL: [(Self, char, &str); 8] = [
        (Self::Board, '1', "board"),
        (Self::Screen, '2', "screen"),
        (Self::SpaceTime, '3', "space-time"),
        (Self::Log, '4', "log"),
        (Self::Chart, '5', "chart"),
        (Self::Replay, '6', "replay"),
        (Self::T800, '7', "T800"),
        (Self::Menu, 'm', "menu"),
    ];

    pub(crate) fn shows_the_run(self) -> bool {
        !matches!(self, Self::Replay | Self::Menu)
    }
}

/// What only the terminal's side can do.
pub(crate) enum Request {
    Quit,
    Edit(PathBuf),
}

/// How far a view is scrolled. Only drawing knows how far it can go, so drawing holds it in.
#[derive(Default)]
pub(crate) struct Scroll {
    pub(crate) across: Cell<i32>,
    /// From where the view rests: the top, or for a history the end.
    pub(crate) down: Cell<i32>,
    /// Whether it has gone to what is of interest. It does so once, and is then the user's.
    pub(crate) is_placed: Cell<bool>,
}

pub(crate) struct App {
    pub(crate) launch: Launch,
    pub(crate) view: View,
    pub(crate) scroll: Scroll,
    pub(crate) menu: Menu,
    /// What is on the board is one of these two.
    pub(crate) program: Option<Program>,
    pub(crate) debugger: Option<Debugger>,
    pub(crate) inspector: Inspector,
    pub(crate) tables: Vec<tables::Row>,
    pub(crate) table_row: usize,
    /// Whether keys go to the program.
    pub(crate) is_typing: bool,
    pub(crate) prompt: Option<Prompt>,
    pub(crate) shows_help: bool,
    /// Whether a processor's box lists all its processes, however tall that makes it.
    pub(crate) is_zoomed: bool,
    /// Whether the sentences take the place of the board.
    pub(crate) is_explaining: bool,
    pub(crate) filter: String,
    /// Shown until the next key.
    pub(crate) notice: Option<String>,
}

impl App {
    pub(crate) fn new(launch: Launch) -> Result<Self, Diagnostics> {
        let mut app = Self {
            launch,
            view: View::Menu,
            scroll: Scroll::default(),
            menu: Menu::default(),
            program: None,
            debugger: None,
            inspector: Inspector::default(),
            tables: Vec::new(),
            table_row: 0,
            is_typing: false,
            prompt: None,
            shows_help: false,
            is_zoomed: false,
            is_explaining: false,
            filter: String::new(),
            notice: None,
        };
        let file = app.launch.file.clone();
        app.menu.refresh(&app.launch, file.as_deref());
        if let Some(file) = file
            && !app.boot(&file)?
        {
            app.load(&file, Arc::clone(&app.launch.disk), Vec::new())?;
        }
        Ok(app)
    }

    fn load(
        &mut self,
        path: &Path,
        files: Arc<dyn Files>,
        mut overrides: Vec<Override>,
    ) -> Result<(), Diagnostics> {
        overrides.extend(self.launch.overrides.iter().cloned());
        let program =
            Program::load(path, Topology::open(path, files)?, overrides, &self.launch.options)?;
        let notes: Vec<_> = program.plan().notes.iter().map(|note| note.message()).collect();
        self.notice = (!notes.is_empty()).then(|| format!("Note: {}", notes.join("; ")));
        (self.is_typing, self.is_explaining) = (program.has_typist(), false);
        (self.program, self.view, self.scroll) = (Some(program), View::Board, Scroll::default());
        self.debugger = None;
        self.look_afresh();
        Ok(())
    }

    /// Says whether the file is a bootable, and so has been loaded.
    fn boot(&mut self, path: &Path) -> Result<bool, Diagnostics> {
        let Some(machine) = (self.launch.boot)(path).transpose()? else { return Ok(false) };
        (self.program, self.debugger) = (None, Some(Debugger::new(path.to_owned(), machine)));
        (self.view, self.scroll, self.is_typing) = (View::Screen, Scroll::default(), true);
        self.look_afresh();
        Ok(true)
    }

    fn look_afresh(&mut self) {
        let mut inspector = Inspector::default();
        self.board().into_iter().for_each(|board| inspector.turn(board, 0));
        self.inspector = inspector;
    }

    /// Whether a view has anything to show.
    pub(crate) fn offers(&self, view: View) -> bool {
        match view {
            View::Board | View::Screen => self.board().is_some(),
            View::SpaceTime | View::Log | View::Chart => self.program.is_some(),
            View::T800 => self.has_t800(),
            View::Replay | View::Menu => true,
        }
    }

    /// The bootable, while one of its views is shown.
    pub(crate) fn shown_machine(&self) -> Option<&Debugger> {
        self.debugger.as_ref().filter(|_| self.view.shows_the_run())
    }

    /// The program, while one of its views is shown. Behind the menu it stands still.
    pub(crate) fn shown(&self) -> Option<&Program> {
        self.program.as_ref().filter(|_| self.view.shows_the_run())
    }

    /// How long nothing will change if no key is pressed. With `None`, for ever.
    pub(crate) fn rest(&self) -> Option<Duration> {
        let topology = self.shown().and_then(|program| program.player.rest());
        topology.or(self.shown_machine().and_then(Debugger::rest)).filter(|_| !self.is_held())
    }

    fn is_held(&self) -> bool {
        !self.view.shows_the_run() || self.prompt.is_some() || self.shows_help
    }

    /// Lets `elapsed` of the wall clock pass, or as much as it can before it is `out_of_time`.
    pub(crate) fn pass(&mut self, elapsed: Duration, out_of_time: &dyn Fn() -> bool) {
        let is_held = self.is_held();
        if let Some(debugger) = self.debugger.as_mut().filter(|_| !is_held) {
            if let Some(processor) = debugger.pass(elapsed, out_of_time) {
                (self.inspector.processor, self.inspector.cursor) = (processor, None);
                (self.view, self.is_typing) = (View::T800, false);
            }
            self.is_typing &= debugger.machine.ending().is_none();
        }
        if let Some(program) = self.program.as_mut().filter(|_| !is_held) {
            program.player.pass(elapsed, out_of_time);
            // In a deadlock the user may be part way through a line, which must not become commands.
            self.is_typing &=
                matches!(program.player.timeline.halt, None | Some(Halt::Deadlock(_)));
        }
    }
}
