//! The page's loop: take an input, update the model, carry out its effects, and draw.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use gloo_timers::callback::Timeout;

use super::browser::WebBrowser;
use super::dom::{self, ElementExt};
use super::paint::Painter;
use super::plot::Position;
use super::{address, axes, controls, embed, events, export, notice};
use crate::model::{Action, Edit, Effect, Page, TICK_MILLISECONDS};

/// Something that happened. All but the first concern the drawing alone, or need it to be understood.
pub enum Input {
    /// Something for the model.
    Action(Action),
    /// The pointer is at this place of the plot, or has left it.
    Hover(Option<Position>),
    /// The plot was clicked at this place.
    Click(Position),
    /// A slider was let go.
    Release,
    /// The size or the theme has changed.
    Repaint,
    /// The table is to turn so many pages.
    TurnTable(isize),
    /// The link is to go to the clipboard.
    CopyLink,
    /// The dialog for embedding is to open, or to bring its snippet up to date.
    Embed,
}

impl From<Action> for Input {
    fn from(action: Action) -> Self {
        Self::Action(action)
    }
}

/// The model, with what draws it.
struct App {
    page: Page,
    painter: Painter,
    /// Whether a timer for the next tick is set.
    is_tick_set: bool,
}

thread_local! {
    /// The one app. It is borrowed while an input is handled.
    static APP: RefCell<Option<App>> = const { RefCell::new(None) };
    /// The inputs that wait for it.
    static INPUTS: RefCell<VecDeque<Input>> = const { RefCell::new(VecDeque::new()) };
}

/// Takes over the document, and shows what its address asks for.
pub fn run(spawn: js_sys::Function) {
    axes::build();
    let page = Page::new(Rc::new(WebBrowser { spawn }));
    APP.set(Some(App { page, painter: Painter::default(), is_tick_set: false }));
    events::listen();
    dispatch(Action::AddressChanged.into());
}

/// Handles an input. Changing the document can fire events at once; their inputs wait for the current one.
pub fn dispatch(input: Input) {
    INPUTS.with_borrow_mut(|inputs| inputs.push_back(input));
    APP.with(|app| {
        let Ok(mut app) = app.try_borrow_mut() else { return };
        while let (Some(app), Some(input)) = (app.as_mut(), INPUTS.with_borrow_mut(VecDeque::pop_front)) {
            app.handle(input);
        }
    });
}

impl App {
    /// Goes once round the loop.
    fn handle(&mut self, input: Input) {
        if let Some(action) = self.interpret(input) {
            self.page.handle(action, &mut |page| self.painter.paint_drag_step(page));
        }
        for effect in std::mem::take(&mut self.page.effects) {
            self.carry_out(effect);
        }
        self.painter.paint(&mut self.page);
        if (self.page.needs_tick() || self.painter.is_behind(&self.page)) && !self.is_tick_set {
            self.is_tick_set = true;
            // Building the table has just taken a tick's time. It pauses only to let waiting input pass.
            let delay = if self.painter.has_paused_table { 0 } else { TICK_MILLISECONDS };
            // Timers, unlike animation frames, also run in a frame that is out of view.
            Timeout::new(delay, || dispatch(Action::Tick.into())).forget();
        }
    }

    /// Does the view's own part of an input, and returns the model's part if it has one.
    fn interpret(&mut self, input: Input) -> Option<Action> {
        match input {
            Input::Action(action) => {
                match action {
                    Action::Tick => self.is_tick_set = false,
                    Action::Edit(Edit::Slide(..)) => self.painter.hold_scale(),
                    _ => {}
                }
                return Some(action);
            }
            Input::Hover(at) => return Some(Action::Hover(at.and_then(|at| self.painter.point_at(&self.page, at)))),
            Input::Click(at) => return self.painter.point_at(&self.page, at).map(Action::Mark),
            Input::Release => self.page.stale.picture |= self.painter.release_scale(),
            Input::Repaint => {
                self.painter.forget_explanation();
                self.page.stale.picture = true;
            }
            Input::TurnTable(pages) => self.painter.table.turn(pages),
            Input::CopyLink => export::copy(address::link(&self.page.draft.query), &dom::by_id("copy-link")),
            Input::Embed => embed::show(&self.page.draft),
        }
        None
    }

    /// Does what the model has asked for.
    fn carry_out(&mut self, effect: Effect) {
        match effect {
            Effect::Notify(own) => notice::show(&own),
            Effect::DismissNotices => notice::dismiss_all(),
            Effect::Download(download) => export::save(download, &self.page),
            Effect::BrowseFiles => dom::by_id("files").click(),
            Effect::AnnouncePinned => dom::by_id("announcer").set_text("Pinned"),
            Effect::LinkLoaded => {
                self.painter.release_scale();
                controls::build(&self.page);
            }
        }
    }
}
