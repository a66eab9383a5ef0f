//! The page: events become actions, actions change the state, and the views draw it.

use std::cell::RefCell;
use std::collections::VecDeque;

use super::events;
use crate::model::action::Action;
use crate::model::page::App;

thread_local! {
    static APP: RefCell<Option<App>> = const { RefCell::new(None) };
    static ACTIONS: RefCell<VecDeque<Action>> = const { RefCell::new(VecDeque::new()) };
}

pub fn run(spawn: js_sys::Function) {
    APP.set(Some(App::new(spawn)));
    events::listen();
    dispatch(Action::AddressChanged);
}

/// Changing the document can fire events at once; their actions wait for the current one.
pub fn dispatch(action: Action) {
    ACTIONS.with_borrow_mut(|actions| actions.push_back(action));
    APP.with(|app| {
        let Ok(mut app) = app.try_borrow_mut() else { return };
        while let (Some(app), Some(action)) = (app.as_mut(), ACTIONS.with_borrow_mut(VecDeque::pop_front)) {
            app.handle(action);
        }
    });
}
