//! The answer of "Design a link": one sentence, and a row for each proof.

use cvrate_study::Error;
use cvrate_study::design::{Design, Offer};
use cvrate_study::query::Key;
use cvrate_study::result::{RemarkKind, Statement, foremost_remark};
use cvrate_study::schedule::{DesignRow, DesignSchedule};
use web_sys::Element;

use super::dom::{self, ElementExt, element};
use crate::model::Page;

/// Shows the design's answer as far as it is known.
pub fn show(page: &Page) {
    let schedule = page.design.as_ref().filter(|_| page.problems.is_empty());
    let best = schedule.and_then(DesignSchedule::best).and_then(|row| Some((row, row.found()?)));
    let panel = dom::by_id("design");
    panel.flag("data-stale", schedule.is_some_and(DesignSchedule::is_provisional));
    panel.flag("data-doubtful", best.is_none_or(|(_, offer)| offer.rate() == 0.0));
    dom::by_id("answer").set_text(&match (best, schedule) {
        (Some((row, offer)), _) => offer.sentence(row.found_shortest()),
        (None, Some(_)) if page.is_computing() => "Searching…".into(),
        (None, Some(_)) => "There is no answer; the table says why.".into(),
        (None, None) => "Mend the settings to get an answer.".into(),
    });
    dom::by_id("answer-basis").set_text(&best.map(|(row, offer)| basis(row, offer)).unwrap_or_default());
    let rows = schedule.into_iter().flat_map(|own| own.rows().iter().map(|row| proof_row(own.design(), row)));
    panel.part("tbody").refill(rows.collect());
    let (link, figure) = (dom::by_id("open-figure"), schedule.and_then(DesignSchedule::figure));
    link.flag("hidden", figure.is_none());
    link.set("href", &figure.unwrap_or_default().link());
}

/// What stands behind the sentence: the proof, what costs most of the key, and what else bears on the rate.
fn basis(row: &DesignRow, offer: &Offer) -> String {
    let mut sentences = vec![format!("This is by proof={}, which is {}.", row.proof.info().word, review(offer))];
    sentences.extend(foremost_remark(&offer.report));
    let kinds = [RemarkKind::DroppedFrames, RemarkKind::BetaAboveLimit];
    let bears_on_rate = |remark: &&Statement| kinds.iter().any(|kind| remark.is(*kind));
    sentences.extend(offer.report.remarks().iter().filter(bears_on_rate).map(|remark| remark.text.clone()));
    sentences.join(" ")
}

/// Whether referees have seen all that an offer rests on.
fn review(offer: &Offer) -> &'static str {
    match (offer.settings.proof().info().is_peer_reviewed, offer.settings.is_own_derivation()) {
        (true, false) => "peer reviewed",
        (true, true) => "published, with a step of ours that is not peer reviewed",
        (false, _) => "our own, not peer reviewed",
    }
}

/// One proof's row of the table.
fn proof_row(design: &Design, row: &DesignRow) -> Element {
    let (info, cell) = (row.proof.info(), |text: &str| element("td", &[], text));
    let across = |text: String| vec![element("td", &[("colspan", "5"), ("class", "faint")], &text)];
    let failure = |error: &Error| if error.is_stopped() { "cancelled".into() } else { format!("failed: {error}") };
    let cells = match (&row.refusal, &row.offer) {
        (Some(reason), _) => across(reason.clone()),
        (_, None) => across("searching…".into()),
        (_, Some(Err(error))) => across(failure(error)),
        (_, Some(Ok(offer))) => {
            let shortest = match &row.shortest {
                None => "…".into(),
                Some(Ok(answer)) => Offer::shortest_time(answer).unwrap_or_else(|| "never".into()),
                Some(Err(error)) => failure(error),
            };
            let value = |(key, value): (Key, String)| format!("{key}\u{a0}=\u{a0}{value}");
            let chosen: Vec<String> = offer.chosen(design).into_iter().map(value).collect();
            vec![
                element("td", &[("class", "speed")], &offer.speed().unwrap_or_else(|| "no key".into())),
                cell(&shortest),
                cell(info.attacks.map_or("", |attacks| attacks.word())),
                cell(review(offer)),
                cell(&chosen.join(", ")),
            ]
        }
    };
    element("tr", &[("data-proof", info.word)], "").with([element("th", &[("scope", "row")], info.word)]).with(cells)
}
