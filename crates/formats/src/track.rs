//! Files and arrays that each hold part of a round, read side by side.

use std::collections::VecDeque;

use super::columns::Hint;
use super::columns::guess::Excerpt;
use crate::role::slot::{self, ALICE_P, ALICE_Q, BOB_P, BOB_Q};
use crate::role::{Party, Role};
use crate::{Cause, ColumnFault, CommentedRows, Error, MissingValues, Result};

/// The rounds that are read at a time.
const CHUNK_ROUNDS: usize = 1 << 13;

/// The values of one round: Alice's q and p, or her symbol and nothing; then Bob's q and p.
pub type Round = [f64; 4];

/// A source of some of each round's values: an array, or columns of text.
pub trait RoundReader {
    /// Writes its own slots, and returns how many rounds it filled: fewer only at its end. It writes `is_key` if it has
    /// the test flags, and may read them otherwise.
    fn fill(&mut self, rounds: &mut [Round], is_key: &mut [bool]) -> Result<usize>;

    /// The shape of its rounds, and whether they are stored by columns, if they are no plain list.
    fn frames(&self) -> Option<(Vec<u64>, bool)> {
        None
    }

    /// Prepares to read, before the first `fill`. With `all_alike`, the other tracks have the same frames.
    fn begin(&mut self, _all_alike: bool) -> Result<()> {
        Ok(())
    }

    /// The rows that were commented out, once it has been read to its end.
    fn commented_rows(&self) -> Option<CommentedRows> {
        None
    }

    /// Its first rows, if it has columns that could have other roles. It may use the reader up.
    fn excerpt(&mut self) -> Option<Excerpt>;
}

/// A file, or an array in an archive, that holds part of each round.
pub struct Track<'a> {
    /// Its name, quoted.
    pub name: String,
    /// What its columns hold, without those that are skipped.
    pub roles: Vec<Role>,
    /// The value of `columns` that it was read with, where that was guessed.
    pub guessed_columns: Option<String>,
    /// The test flags, if they are another array of the same file.
    pub(crate) flags: Option<Box<Self>>,
    pub(crate) reader: Box<dyn RoundReader + 'a>,
}

impl<'a> Track<'a> {
    /// A track with this quoted `name`, whose `reader` fills these `roles`.
    pub(crate) fn new(name: String, roles: Vec<Role>, reader: impl RoundReader + 'a) -> Self {
        Self { name, roles, guessed_columns: None, flags: None, reader: Box::new(reader) }
    }

    /// Whether it has the test flags, perhaps among other columns.
    fn has_flags(&self) -> bool {
        self.covers(slot::KIND)
    }

    /// Whether it has two values of Bob's side by side, which may be two polarisations and not two frames.
    fn is_doubled(&self) -> bool {
        let has_two = |(shape, _): (Vec<u64>, bool)| shape.len() == 2 && shape.contains(&2) && shape != [2, 2];
        self.covers(BOB_Q) && self.covers(BOB_P) && self.reader.frames().is_some_and(has_two)
    }

    /// The rows that were commented out, once it has been read to its end.
    pub fn commented_rows(&self) -> Option<CommentedRows> {
        self.reader.commented_rows()
    }

    /// Whether it fills this slot of a round.
    fn covers(&self, slot: usize) -> bool {
        self.roles.iter().any(|role| role.slots().contains(&slot))
    }
}

/// Tracks that together hold whole rounds, or all of one party's.
pub struct Bundle<'a> {
    /// The tracks, in the order of the slots that they fill. Those that hold only test flags come last.
    pub tracks: Vec<Track<'a>>,
    chunk: Vec<Round>,
    is_key: Vec<bool>,
    /// How many rounds each track has given so far.
    lengths: Vec<u64>,
}

/// Groups tracks into bundles. Each track joins the first that it completes. With `only`, that party's values are
/// enough. Each bundle in turn takes one of the tracks that hold only test flags.
pub fn bundles(tracks: Vec<Track>, only: Option<Party>) -> Result<Vec<Bundle>> {
    let (mut flags, mut waiting): (VecDeque<_>, VecDeque<_>) =
        tracks.into_iter().partition(|track| track.roles == [Role::Test]);
    let mut bundles = Vec::new();
    while let Some(first) = waiting.pop_front() {
        let mut tracks = vec![first];
        for slot in if only.is_some() { slot::BOB } else { slot::ROUND } {
            let is_open = |slot: usize| !tracks.iter().any(|track| track.covers(slot));
            let fits = |track: &Track| {
                track.covers(slot) && slot::ROUND.into_iter().all(|other| is_open(other) || !track.covers(other))
            };
            if is_open(slot) {
                let next = waiting.iter().position(fits).and_then(|index| waiting.remove(index));
                let Some(next) = next else { return Err(incomplete_error(tracks, only)) };
                tracks.push(next);
            }
        }
        // All but the first were found in the order of their slots.
        let first_slot = |track: &Track| slot::ROUND.into_iter().find(|slot| track.covers(*slot));
        let place = tracks.iter().filter(|track| first_slot(track) < first_slot(&tracks[0])).count();
        tracks[..=place].rotate_left(1);
        let attached: Vec<Track> = tracks.iter_mut().filter_map(|track| track.flags.take()).map(|own| *own).collect();
        tracks.extend(attached);
        tracks.extend(flags.pop_front());
        bundles.push(Bundle { lengths: vec![0; tracks.len()], tracks, chunk: Vec::new(), is_key: Vec::new() });
    }
    flags.front().map_or(Ok(bundles), |spare| Err(Cause::UnpairedFlags.in_file(&spare.name)))
}

/// The error for tracks that nothing completes. It asks for the columns if the first has some to spare.
fn incomplete_error(mut tracks: Vec<Track>, only: Option<Party>) -> Error {
    let roles: Vec<Role> = tracks.iter().flat_map(|track| track.roles.iter().copied()).collect();
    let missing = MissingValues::beside(&roles, only);
    let first = &mut tracks[0];
    match first.reader.excerpt().filter(|excerpt| excerpt.roles.contains(&None)) {
        Some(excerpt) => {
            let hint = Hint { party: only, is_stated: only.is_some(), ..Hint::default() };
            excerpt.unclear(&first.name, ColumnFault::Missing(missing), None, hint)
        }
        None => Cause::Unpaired { missing }.in_file(&first.name),
    }
}

/// The next rounds of a bundle. Past the end of one party's tracks, only the other's slots are filled.
pub struct Chunk<'a> {
    /// The buffer of rounds. Its end may be stale.
    pub rounds: &'a [Round],
    /// Whether each of Alice's rounds is a key round, in which her slots need not be finite. All are false unless the
    /// bundle [is announced](Bundle::is_announced).
    pub is_key: &'a [bool],
    /// How many of them have Alice's values.
    pub alice: usize,
    /// How many of them have Bob's values.
    pub bob: usize,
}

impl Bundle<'_> {
    /// The names of its tracks, for a message.
    pub fn name(&self) -> String {
        self.tracks.iter().map(|track| track.name.as_str()).collect::<Vec<_>>().join(" with ")
    }

    /// Whether Alice's side is the numbers of symbols, and not amplitudes.
    pub fn has_symbols(&self) -> bool {
        self.tracks.iter().any(|track| track.roles.contains(&Role::Symbol))
    }

    /// Whether test flags tell its test rounds from its key rounds.
    pub fn is_announced(&self) -> bool {
        self.tracks.iter().any(Track::has_flags)
    }

    /// Checks that the tracks' frames have one shape, and prepares each to be read.
    fn begin(&mut self) -> Result<()> {
        let frames: Vec<_> = self.tracks.iter().map(|track| track.reader.frames()).collect();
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
        // In a record of the calibration, no length of Alice's could show that they are frames.
        if let [only] = &self.tracks[..]
            && only.is_doubled()
            && !only.covers(ALICE_Q)
        {
            return Err(Cause::TwoPolarisations.in_file(&only.name));
        }
        let all_alike = frames.iter().all(|own| *own == frames[0]);
        self.chunk = vec![Round::default(); CHUNK_ROUNDS];
        self.is_key = vec![false; CHUNK_ROUNDS];
        for track in &mut self.tracks {
            track.reader.begin(all_alike).map_err(|error| error.in_file(&track.name))?;
        }
        Ok(())
    }

    /// Reads the next rounds, or returns `None` at the end. One party may have `slack` more rounds than the other.
    pub fn next_chunk(&mut self, slack: u64) -> Result<Option<Chunk<'_>>> {
        if self.chunk.is_empty() {
            self.begin()?;
        }
        let filled = self.advance()?;
        let of_slot = |slot| self.tracks.iter().position(|track| track.covers(slot));
        let apart = |first, second| match (of_slot(first), of_slot(second)) {
            (Some(first), Some(second)) => self.lengths[first].abs_diff(self.lengths[second]),
            _ => 0,
        };
        let sent = of_slot(ALICE_Q).map(|track| self.lengths[track]);
        let lacks_flags =
            self.tracks.iter().zip(&self.lengths).any(|(track, own)| track.has_flags() && Some(*own) != sent);
        if apart(ALICE_Q, ALICE_P) > 0 || apart(BOB_Q, BOB_P) > 0 || apart(ALICE_Q, BOB_Q) > slack || lacks_flags {
            return Err(self.length_error()?);
        }
        let [alice, bob] = [ALICE_Q, BOB_Q].map(|slot| of_slot(slot).map_or(0, |track| filled[track]));
        Ok((alice + bob > 0).then_some(Chunk { rounds: &self.chunk, is_key: &self.is_key, alice, bob }))
    }

    /// Fills the chunk from every track, and returns how many rounds each gave. Those with test flags go first, since
    /// the others need them, and all of those must agree.
    fn advance(&mut self) -> Result<Vec<usize>> {
        let (flagged, others): (Vec<usize>, Vec<usize>) =
            (0..self.tracks.len()).partition(|place| self.tracks[*place].has_flags());
        let (mut filled, mut first_flags) = (vec![0; self.tracks.len()], Vec::new());
        for &place in flagged.iter().chain(&others) {
            let track = &mut self.tracks[place];
            let read = track.reader.fill(&mut self.chunk, &mut self.is_key);
            filled[place] = read.map_err(|error| error.in_file(&track.name))?;
            let flags = &self.is_key[..if track.has_flags() { filled[place] } else { 0 }];
            if flagged.first() == Some(&place) {
                first_flags = flags.to_vec();
            } else if let Some(at) = flags.iter().zip(&first_flags).position(|(own, first)| own != first) {
                let (index, other_file) = (self.lengths[place] + at as u64, self.tracks[flagged[0]].name.clone());
                return Err(Cause::FlagsDiffer { index, other_file }.in_file(&self.tracks[place].name));
            }
            self.lengths[place] += filled[place] as u64;
        }
        Ok(filled)
    }

    /// Reads all tracks to their ends, and makes the error that gives their lengths.
    fn length_error(&mut self) -> Result<Error> {
        while self.advance()?.into_iter().any(|filled| filled > 0) {}
        let is_twice = |(track, length): &(&Track, &u64)| track.is_doubled() && self.lengths.contains(&(**length / 2));
        if let Some((track, _)) = self.tracks.iter().zip(&self.lengths).find(is_twice) {
            return Ok(Cause::TwoPolarisations.in_file(&track.name));
        }
        let names = self.tracks.iter().map(|track| track.name.clone());
        Ok(Cause::LengthsDiffer { rounds: names.zip(self.lengths.iter().copied()).collect() }.into())
    }
}
