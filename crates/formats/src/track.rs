//! Files and arrays that each hold part of a round, read side by side.

use std::collections::VecDeque;

use super::columns::Hint;
use super::columns::guess::Sample;
use crate::role::{Party, Role};
use crate::{Cause, ColumnFault, CommentedRows, Error, MissingValues, Result};

const CHUNK_ROUNDS: usize = 1 << 13;

/// Alice's q and p, or her symbol and nothing; then Bob's q and p.
pub type Round = [f64; 4];

pub trait Feed {
    /// Writes its own slots, and returns how many rounds it filled: fewer only at its end.
    fn fill(&mut self, rounds: &mut [Round]) -> Result<usize>;

    /// The shape of its rounds, and whether they are stored by columns, if they are no plain list.
    fn frames(&self) -> Option<(Vec<u64>, bool)> {
        None
    }

    /// Called before the first `fill`. With `all_alike`, the other tracks have the same frames.
    fn begin(&mut self, _all_alike: bool) -> Result<()> {
        Ok(())
    }

    /// After its end.
    fn commented_rows(&self) -> Option<CommentedRows> {
        None
    }

    /// Its top, if it has columns that could have other roles. It may use the feed up.
    fn sample(&mut self) -> Option<Sample>;
}

pub struct Track<'a> {
    /// Quoted.
    pub name: String,
    pub roles: Vec<Role>,
    /// The value of `columns` that it was read with, where that was guessed.
    pub guessed_columns: Option<String>,
    pub(crate) feed: Box<dyn Feed + 'a>,
}

impl Track<'_> {
    /// The rows that were commented out, once it has been read to its end.
    pub fn commented_rows(&self) -> Option<CommentedRows> {
        self.feed.commented_rows()
    }

    fn covers(&self, slot: usize) -> bool {
        self.roles.iter().any(|role| role.slots().contains(&slot))
    }
}

/// Tracks that together hold whole rounds, or all of one party's.
pub struct Bundle<'a> {
    pub tracks: Vec<Track<'a>>,
    chunk: Vec<Round>,
    /// The rounds of each track so far.
    lengths: Vec<u64>,
}

/// Each track joins the first that it completes. With `only`, one party's values are enough.
pub fn bundles(tracks: Vec<Track>, only: Option<Party>) -> Result<Vec<Bundle>> {
    let (mut waiting, mut bundles) = (VecDeque::from(tracks), Vec::new());
    while let Some(first) = waiting.pop_front() {
        let mut tracks = vec![first];
        for slot in if only.is_some() { 2..4 } else { 0..4 } {
            let is_open = |slot: usize| !tracks.iter().any(|track| track.covers(slot));
            let fits = |track: &Track| track.covers(slot) && (0..4).all(|other| is_open(other) || !track.covers(other));
            if is_open(slot) {
                let next = waiting.iter().position(fits).and_then(|index| waiting.remove(index));
                let Some(next) = next else { return Err(incomplete(tracks, only)) };
                tracks.push(next);
            }
        }
        // All but the first were found in the order of their slots.
        let first_slot = |track: &Track| (0..4).find(|slot| track.covers(*slot));
        let place = tracks.iter().filter(|track| first_slot(track) < first_slot(&tracks[0])).count();
        tracks[..=place].rotate_left(1);
        bundles.push(Bundle { lengths: vec![0; tracks.len()], tracks, chunk: Vec::new() });
    }
    Ok(bundles)
}

fn incomplete(mut tracks: Vec<Track>, only: Option<Party>) -> Error {
    let roles: Vec<Role> = tracks.iter().flat_map(|track| track.roles.iter().copied()).collect();
    let missing = MissingValues::beside(&roles, only);
    let first = &mut tracks[0];
    match first.feed.sample().filter(|sample| sample.roles.contains(&None)) {
        Some(sample) => {
            let hint = Hint { party: only, axis: None, is_stated: only.is_some() };
            sample.unclear(&first.name, ColumnFault::Missing(missing), None, hint)
        }
        None => Cause::Unpaired { missing }.in_file(&first.name),
    }
}

/// The next rounds. Past the end of one party's tracks, only the other's slots are filled.
pub struct Chunk<'a> {
    pub rounds: &'a [Round],
    pub alice: usize,
    pub bob: usize,
}

impl Bundle<'_> {
    pub fn name(&self) -> String {
        self.tracks.iter().map(|track| track.name.as_str()).collect::<Vec<_>>().join(" with ")
    }

    pub fn has_symbols(&self) -> bool {
        self.tracks.iter().any(|track| track.roles.contains(&Role::Symbol))
    }

    fn begin(&mut self) -> Result<()> {
        let frames: Vec<_> = self.tracks.iter().map(|track| track.feed.frames()).collect();
        let mut shapes = frames.iter().zip(&self.tracks).filter_map(|(own, track)| Some((&own.as_ref()?.0, track)));
        if let Some((shape, first)) = shapes.next()
            && let Some((other, track)) = shapes.find(|(other, _)| *other != shape)
        {
            let cause = Cause::ShapesDiffer {
                shape: other.clone(),
                other_file: first.name.clone(),
                other_shape: shape.clone(),
            };
            return Err(cause.in_file(&track.name));
        }
        let all_alike = frames.iter().all(|own| *own == frames[0]);
        self.chunk = vec![Round::default(); CHUNK_ROUNDS];
        self.tracks
            .iter_mut()
            .try_for_each(|track| track.feed.begin(all_alike).map_err(|error| error.in_file(&track.name)))
    }

    /// `None` at the end. One party may have `slack` more rounds than the other.
    pub fn next_chunk(&mut self, slack: u64) -> Result<Option<Chunk<'_>>> {
        if self.chunk.is_empty() {
            self.begin()?;
        }
        let filled = self.advance()?;
        let of_slot = |slot| self.tracks.iter().position(|track| track.covers(slot));
        let apart = |[first, second]: [usize; 2]| {
            of_slot(first).zip(of_slot(second)).map_or(0, |(a, b)| self.lengths[a].abs_diff(self.lengths[b]))
        };
        if apart([0, 1]) > 0 || apart([2, 3]) > 0 || apart([0, 2]) > slack {
            return Err(self.unequal()?);
        }
        let [alice, bob] = [0, 2].map(|slot| of_slot(slot).map_or(0, |track| filled[track]));
        Ok((alice + bob > 0).then_some(Chunk { rounds: &self.chunk, alice, bob }))
    }

    fn advance(&mut self) -> Result<Vec<usize>> {
        let fill = |(track, length): (&mut Track, &mut u64)| {
            let filled = track.feed.fill(&mut self.chunk).map_err(|error| error.in_file(&track.name))?;
            *length += filled as u64;
            Ok(filled)
        };
        self.tracks.iter_mut().zip(&mut self.lengths).map(fill).collect()
    }

    fn unequal(&mut self) -> Result<Error> {
        while self.advance()?.into_iter().any(|filled| filled > 0) {}
        let names = self.tracks.iter().map(|track| track.name.clone());
        Ok(Cause::LengthsDiffer { rounds: names.zip(self.lengths.iter().copied()).collect() }.into())
    }
}
