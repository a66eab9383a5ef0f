//! A sweep under way: which point is next, what is known, and which point is being looked at.

use std::collections::HashMap;

use cvrate_study::figure::{Figure, Outcome, Sweep, nearest};
use cvrate_study::query::Settings;
use cvrate_study::search::{Bracket, KeyEnd};
use cvrate_study::{Error, Report};

const REMEMBERED_POINTS: usize = 3000;
/// Up to this many points are looked up in the memory at once, so unchanged curves never blink.
const EAGER_POINTS: usize = 400;

pub struct Computation {
    pub sweep: Sweep,
    /// The last sweep that got far enough to be worth showing behind this one.
    pub ghost: Option<Sweep>,
    /// The curve that is inspected.
    pub curve: usize,
    /// The step that is inspected, where the swept key holds a list.
    pub listed_step: Option<usize>,
    pub is_stopped: bool,
    /// Whether the work that follows the points is dropped, too.
    pub is_halted: bool,
    /// Once the points are known: how many brackets are still to be traced, and those not yet handed out.
    brackets: Option<(usize, Vec<Bracket>)>,
    /// Points not yet handed out, the next one last.
    waiting: Vec<usize>,
    missing: usize,
    /// The query of the marked point if it is not one of the sweep's, and its outcome.
    probe: Option<(String, Option<Outcome>)>,
    memory: HashMap<String, Report>,
}

/// The one in the link, or else the first with a real detector.
fn chosen_curve(figure: &Figure) -> usize {
    figure.chosen.or_else(|| figure.curves.iter().position(|curve| !curve.settings.is_reference())).unwrap_or(0)
}

impl Computation {
    /// Takes over what `previous` knows.
    pub fn new(figure: Figure, previous: Option<Self>) -> Self {
        let waiting: Vec<usize> = figure.order_of_work().into_iter().rev().collect();
        let (ghost, memory) = previous.map_or_else(Default::default, |previous| {
            let is_informative = previous.ghost.is_none() || 4 * previous.missing <= 3 * previous.sweep.outcomes.len();
            (if is_informative { Some(previous.sweep) } else { previous.ghost }, previous.memory)
        });
        let missing = waiting.len();
        let mut computation = Self {
            curve: chosen_curve(&figure),
            sweep: Sweep::new(figure),
            ghost,
            listed_step: None,
            is_stopped: false,
            is_halted: false,
            brackets: None,
            waiting,
            missing,
            probe: None,
            memory,
        };
        for point in 0..if missing <= EAGER_POINTS { missing } else { 0 } {
            computation.recall(point);
        }
        computation
    }

    /// Whether `figure` differs at most in how it is drawn.
    pub fn has_points_of(&self, figure: &Figure) -> bool {
        let own = &self.sweep.figure;
        (own.x, &own.xs, own.curves.len()) == (figure.x, &figure.xs, figure.curves.len())
            && (0..own.curves.len()).all(|curve| own.point(curve, own.xs[0]) == figure.point(curve, own.xs[0]))
    }

    /// Takes a `figure` that has the same points. Returns whether endings under way are obsolete.
    pub fn redraw(&mut self, figure: Figure) -> bool {
        let own = &self.sweep.figure;
        let is_new = self.is_halted
            || (own.y.is_key_rate(), own.map.is_some()) != (figure.y.is_key_rate(), figure.map.is_some());
        if is_new {
            (self.brackets, self.sweep.endings) = (None, Vec::new());
        }
        (self.curve, self.sweep.figure, self.is_halted) = (chosen_curve(&figure), figure, false);
        is_new
    }

    pub fn next_bracket(&mut self) -> Option<Bracket> {
        if self.missing > 0 || self.is_halted {
            return None;
        }
        let find = || Some(self.sweep.brackets()).map(|brackets| (brackets.len(), brackets)).unwrap_or_default();
        self.brackets.get_or_insert_with(find).1.pop()
    }

    /// An ending that could not be traced is not waited for.
    pub fn finish_ending(&mut self, ending: Option<KeyEnd>) {
        self.sweep.endings.extend(ending);
        self.brackets.iter_mut().for_each(|(untraced, _)| *untraced = untraced.saturating_sub(1));
    }

    /// Whether the plot has all that it will get.
    pub fn is_complete(&self) -> bool {
        self.missing == 0 && (self.is_halted || self.brackets.as_ref().is_some_and(|(untraced, _)| *untraced == 0))
    }

    fn query(&self, point: usize) -> String {
        let figure = &self.sweep.figure;
        figure.point(point / figure.xs.len(), figure.xs[point % figure.xs.len()]).to_string()
    }

    /// The point's query, unless its outcome is known.
    fn recall(&mut self, point: usize) -> Option<String> {
        let query = self.sweep.outcomes[point].is_none().then(|| self.query(point))?;
        let Some(report) = self.memory.get(&query).cloned() else { return Some(query) };
        self.fill(point, Ok(report));
        None
    }

    fn fill(&mut self, point: usize, outcome: Outcome) {
        self.missing -= usize::from(self.sweep.outcomes[point].replace(outcome).is_none());
        if self.missing == 0 {
            self.ghost = None;
        }
    }

    pub fn next_point(&mut self) -> Option<(usize, String)> {
        while let Some(point) = self.waiting.pop() {
            if let Some(query) = self.recall(point) {
                return Some((point, query));
            }
        }
        None
    }

    pub fn finish_point(&mut self, point: usize, outcome: Outcome) {
        if self.memory.len() == REMEMBERED_POINTS {
            self.memory.clear();
        }
        self.memory.extend(outcome.clone().ok().map(|report| (self.query(point), report)));
        self.fill(point, outcome);
    }

    pub fn missing(&self) -> usize {
        self.missing
    }

    pub fn stop(&mut self) {
        let stopped = || Err(Error::new("stopped before this point was computed"));
        self.is_stopped |= self.missing > 0 || self.marked_outcome().is_none();
        self.waiting.clear();
        let probe = self.probe.iter_mut().map(|(_, outcome)| outcome);
        for outcome in self.sweep.outcomes.iter_mut().chain(probe) {
            outcome.get_or_insert_with(stopped);
        }
        (self.missing, self.ghost, self.is_halted) = (0, None, true);
    }

    pub fn failures(&self) -> Vec<&Error> {
        self.sweep.outcomes.iter().flatten().filter_map(|outcome| outcome.as_ref().err()).collect()
    }

    /// Where along x the inspected point is: the swept key's own value, or else its default.
    pub fn marked(&self) -> f64 {
        let Figure { x, xs, marked, curves, .. } = &self.sweep.figure;
        let (first, last) = (xs[0], xs[xs.len() - 1]);
        let default = curves[0].settings.converted(x.key).filter(|at| (first.min(last)..=first.max(last)).contains(at));
        marked.or(self.listed_step.map(|step| xs[step])).or(default).unwrap_or(xs[xs.len() / 2])
    }

    pub fn marked_settings(&self) -> Settings {
        self.sweep.figure.point(self.curve, self.marked())
    }

    /// The step nearest to the marked point.
    pub fn marked_step(&self) -> usize {
        nearest(&self.sweep.figure.xs, Some(self.marked()))
    }

    pub fn marked_outcome(&self) -> Option<&Outcome> {
        match &self.probe {
            Some((_, outcome)) => outcome.as_ref(),
            None => self.sweep.curve(self.curve)[self.marked_step()].as_ref(),
        }
    }

    /// Follows the marked point, and returns its query if that now needs computing by itself.
    pub fn new_probe(&mut self) -> Option<String> {
        let query = (!self.sweep.figure.xs.contains(&self.marked())).then(|| self.marked_settings().to_string());
        if query.as_ref() == self.probe.as_ref().map(|(query, _)| query) {
            return None;
        }
        self.probe = query.clone().map(|query| (query, None));
        query
    }

    pub fn finish_probe(&mut self, outcome: Outcome) {
        if let Some((_, known)) = &mut self.probe {
            *known = Some(outcome);
        }
    }
}
