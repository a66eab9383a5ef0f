//! The schedules, driven by hand and by an executor.

use super::*;
use crate::figure::Figure;
use crate::query::{Query, Settings};
use crate::{Engine, Error};

/// A closed formula whose key ends between two of its nine steps.
const ENDING_CURVE: &str = "proof=gaussian&noise=0.01&from=0&to=16&steps=9";

/// An executor with no thread but the caller's.
struct OneThread;

impl Executor for OneThread {
    fn share_out<J: Sync, T: Send>(&self, jobs: &[J], work: impl Fn(&mut Engine, &J) -> T + Sync) -> Result<Vec<T>> {
        let mut engine = Engine::default();
        Ok(jobs.iter().map(|job| work(&mut engine, job)).collect())
    }
}

/// The figure of a valid query.
fn figure(query: &str) -> Figure {
    Figure::of(&Query::parse(query).unwrap()).unwrap()
}

/// The settings of a valid query.
fn settings(query: &str) -> Settings {
    Settings::of(&Query::parse(query).unwrap(), false).unwrap()
}

/// Some error, to stand for a job that failed.
fn failure() -> Error {
    Engine::default().rate("alpha=-1").unwrap_err()
}

/// Takes every job that is ready.
fn ready(schedule: &mut dyn Schedule) -> Vec<(Ticket, Job)> {
    std::iter::from_fn(|| schedule.next_job()).collect()
}

/// Runs `jobs` last first, each job and its reply after a trip through their serialised form, as with a worker.
fn answer_backwards(schedule: &mut dyn Schedule, jobs: Vec<(Ticket, Job)>) {
    let mut engine = Engine::default();
    for (ticket, job) in jobs.into_iter().rev() {
        let received: Job = serde_json::from_str(&serde_json::to_string(&job).unwrap()).unwrap();
        let reply = serde_json::to_string(&received.run(&mut engine)).unwrap();
        schedule.finish(ticket, serde_json::from_str(&reply).unwrap());
    }
}

#[test]
fn workers_and_threads_get_the_same_sweep() {
    let mut schedule = SweepSchedule::new(figure(ENDING_CURVE), true);
    let points = ready(&mut schedule);
    let order: Vec<usize> = points.iter().map(|(ticket, _)| schedule.point_of(*ticket).unwrap()).collect();
    assert_eq!(order, [0, 8, 4, 2, 6, 1, 3, 5, 7]);
    answer_backwards(&mut schedule, points);
    assert!(!schedule.is_done());

    let key_ends = ready(&mut schedule);
    assert!(matches!(key_ends[..], [(_, Job::KeyEnd(_))]));
    answer_backwards(&mut schedule, key_ends);
    assert!(schedule.is_done());

    let threaded = OneThread.sweep(figure(ENDING_CURVE), true).unwrap();
    assert_eq!((&schedule.sweep().outcomes, &schedule.sweep().endings), (&threaded.outcomes, &threaded.endings));
}

#[test]
fn a_sweep_that_is_not_drawn_has_no_key_ends() {
    assert_eq!(OneThread.sweep(figure(ENDING_CURVE), false).unwrap().endings, []);
}

#[test]
fn a_point_that_is_filled_beforehand_is_not_handed_out() {
    let mut schedule = SweepSchedule::new(figure("proof=plob&steps=3"), true);
    schedule.fill(1, Err(failure()));
    let tickets: Vec<Ticket> = ready(&mut schedule).into_iter().map(|(ticket, _)| ticket).collect();
    assert_eq!((tickets, schedule.missing()), (vec![Ticket(0), Ticket(2)], 2));
}

#[test]
fn a_stopped_sweep_keeps_its_points_and_asks_for_no_more() {
    let mut schedule = SweepSchedule::new(figure(ENDING_CURVE), true);
    let first = schedule.next_job().into_iter().collect();
    answer_backwards(&mut schedule, first);
    schedule.stop(&failure());
    assert!(schedule.is_done() && schedule.next_job().is_none());
    let outcomes = &schedule.sweep().outcomes;
    assert!(matches!(outcomes[0], Some(Ok(_))));
    assert_eq!(outcomes[1..], vec![Some(Err(failure())); 8]);
}

#[test]
fn key_ends_start_anew_only_if_the_drawing_needs_others() {
    let mut schedule = SweepSchedule::new(figure(&format!("{ENDING_CURVE}&y=holevo")), true);
    OneThread.complete(&mut schedule).unwrap();
    assert_eq!(schedule.sweep().endings, []);

    assert!(schedule.redraw(figure(ENDING_CURVE)));
    assert!(!schedule.is_done());
    OneThread.complete(&mut schedule).unwrap();
    assert!(!schedule.redraw(figure(&format!("{ENDING_CURVE}&yscale=linear"))));
    assert_eq!((schedule.is_done(), schedule.sweep().endings.len()), (true, 1));
}

#[test]
fn a_failed_job_is_not_waited_for() {
    let mut sweep = SweepSchedule::new(figure(ENDING_CURVE), true);
    let points = ready(&mut sweep);
    answer_backwards(&mut sweep, points);
    let point = settings("proof=gaussian");
    let schedules: [&mut dyn Schedule; 3] =
        [&mut sweep, &mut RemedySchedule::new(point.clone()), &mut LimitSchedule::new(point)];
    for schedule in schedules {
        for (ticket, _) in ready(schedule) {
            assert!(!schedule.is_done());
            schedule.finish(ticket, Err(failure()));
        }
        assert!(schedule.is_done());
    }
}

#[test]
fn answers_keep_their_places_in_whatever_order_they_come() {
    let point = settings("proof=gaussian&noise=0.01");
    let mut schedule = LimitSchedule::new(point.clone());
    let jobs = ready(&mut schedule);
    answer_backwards(&mut schedule, jobs);
    let texts: Vec<String> = schedule.answers().iter().map(|answer| answer.clone().unwrap().unwrap().text).collect();
    let threaded: Vec<String> = OneThread.limits(&point).unwrap().answers.into_iter().map(|(_, text)| text).collect();
    assert_eq!(texts, threaded);
    assert!(texts[0].contains("dB"), "{texts:?}");
}
