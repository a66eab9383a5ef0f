//! Picks the members of a container that a run needs. They stand for a table's columns.

use super::container::{Container, Member};
use crate::columns::guess::Excerpt;
use crate::columns::unread::PartKind;
use crate::columns::{Flags, Hint, Reading, form, mentions, names};
use crate::error::LISTED_NAMES;
use crate::input::FileRole;
use crate::quoted;
use crate::role::{Party, Role, Roles};
use crate::track::Track;
use crate::{Cause, ColumnFault, MissingValues, Result};

/// Picks the members that a run or its calibration needs, and makes a track of each. `file` is already quoted.
pub fn tracks_of<'a>(
    Container { mut members, others }: Container,
    file: &str,
    given: FileRole,
    hint: Hint,
    reading: &Reading,
) -> Result<Vec<Track<'a>>> {
    let note = |path: &str, is_read| reading.usage.note(file, PartKind::Member, path, is_read);
    for name in members.iter().map(|member| &member.path).chain(&others) {
        note(name, false);
    }
    let record = if given.is_calibration() { keep_record(&mut members, file, given)? } else { None };
    let spellings = |members: &[Member]| -> Vec<String> {
        let paths = members.iter().map(|member| member.path.to_lowercase());
        paths.map(|path| record.map_or_else(|| path.clone(), |record| path.replace(record, "bob"))).collect()
    };
    // What lies deep in a file must not get in the way of the arrays at its top.
    let shallow = members.iter().filter(|member| !member.is_deep()).count();
    let is_nameless = || by_names(&spellings(&members), hint).iter().all(Option::is_none);
    if reading.named_columns() != Some(members.len())
        && (reading.named_columns() == Some(shallow) || shallow == 1 && is_nameless())
    {
        members.retain(|member| !member.is_deep());
    }
    if members.is_empty() {
        return Err(Cause::NoArrays.in_file(file));
    }
    if let [only] = &members[..] {
        note(&only.path, true);
        return members.into_iter().map(|member| track(member, file, hint, Some(reading))).collect();
    }

    let picked = reading.columns_for(hint, |roles| roles.len() == members.len());
    let has_channels = picked.is_none() && hint.flags != Flags::Only && are_channels(&members);
    if has_channels && hint.party.is_none() {
        return Err(Cause::UnknownParty { missing: MissingValues::all(None) }.in_file(file));
    }
    let is_guessed = has_channels && hint.party == Some(Party::Bob);
    let roles = match &picked {
        Some(roles) => roles.clone(),
        None if is_guessed => by_channels(&members, hint),
        None => split_pairs(&members, hint.restrict(by_names(&spellings(&members), hint))),
    };
    let used = choose(&members, &roles, file, hint)?;
    for ((member, role), used) in members.iter().zip(&roles).zip(&used) {
        // One that `columns` skips needs no mention.
        note(&member.path, used.is_some() || picked.is_some() && role.is_none());
    }

    let (mut tracks, mut flags) = (Vec::new(), Vec::new());
    for (member, role) in members.into_iter().zip(used) {
        let Some(role) = role else { continue };
        let mut track = track(member, file, Hint::of_role(role), None)?;
        track.guessed_columns = is_guessed.then(|| Role::word(Some(role)).into());
        if role == Role::Test { &mut flags } else { &mut tracks }.push(track);
    }
    attach(flags, tracks)
}

/// Keeps only the members that are named for a record of the calibration, since one container can hold a run and both
/// records. Returns the word for that record, if any member has it.
fn keep_record(members: &mut Vec<Member>, file: &str, given: FileRole) -> Result<Option<&'static str>> {
    let record = if given == FileRole::Vacuum { "vacuum" } else { "dark" };
    let is_record = |member: &Member| member.path.to_lowercase().contains(record);
    if members.iter().any(is_record) {
        members.retain(is_record);
        return Ok(Some(record));
    }
    if holds_other_records(members, file, record) {
        let members = members.iter().take(LISTED_NAMES).map(|member| member.name.clone()).collect();
        return Err(Cause::NoCalibrationMember { record, members }.in_file(file));
    }
    Ok(None)
}

/// Whether a name in lower case speaks of a record of the calibration.
fn is_of_calibration(name: &str) -> bool {
    name.contains("vacuum") || name.contains("dark")
}

/// Whether the members' names show a run or the other record of the calibration. In a file that is named for
/// `record`, a member that is named for Bob can only be that record.
fn holds_other_records(members: &[Member], file: &str, record: &str) -> bool {
    let written: Vec<String> = members.iter().map(|member| member.path.to_lowercase()).collect();
    let roles = if are_channels(members) { Vec::new() } else { by_names(&written, Hint::default()) };
    let has_signal = mentions(&roles, Party::Bob) && !file.to_lowercase().contains(record);
    mentions(&roles, Party::Alice) || has_signal || written.iter().any(|name| is_of_calibration(name))
}

/// Whether the members are an oscilloscope's channels, with perhaps their times. A and B are then no parties.
fn are_channels(members: &[Member]) -> bool {
    let is_channel = |member: &Member| names::channel(&member.path).is_some();
    let fits = |member: &Member| member.is_real_list() && (is_channel(member) || names::is_time(&member.path));
    members.iter().all(fits) && members.iter().any(is_channel)
}

/// Takes two channels for Bob's q and p in the order of their names, or one for the quadrature that `hint` gives.
fn by_channels(members: &[Member], hint: Hint) -> Roles {
    let channels: Vec<Option<char>> = members.iter().map(|member| names::channel(&member.path)).collect();
    let (count, first) = (channels.iter().flatten().count(), channels.iter().flatten().min());
    let role = |channel: &Option<char>| {
        let axis = match count {
            1 => hint.axis?,
            2 => usize::from(channel.as_ref() != first),
            _ => return None,
        };
        channel.map(|_| Role::Quadrature(Party::Bob, axis))
    };
    channels.iter().map(role).collect()
}

/// Finds the roles of members by their paths in lower case. Those inside a record of the calibration, such as
/// `vacuum.bob`, are passed over if there are others.
fn by_names(paths: &[String], hint: Hint) -> Roles {
    let mut distinct: Vec<&str> = Vec::new();
    for path in paths {
        if !distinct.contains(&path.as_str()) {
            distinct.push(path);
        }
    }
    let of_run: Vec<&str> = distinct.iter().map(|path| if is_of_calibration(path) { "" } else { path }).collect();
    let mut roles = names::nested(&of_run, hint.party);
    if roles.iter().all(Option::is_none) {
        roles = names::nested(&distinct, hint.party);
    }
    paths.iter().map(|path| roles[distinct.iter().position(|own| own == path)?]).collect()
}

/// Takes a cell `bob = {q, p}` for his two quadratures, since one real list cannot be a block of his values. A cell of
/// Alice's is then taken likewise.
fn split_pairs(members: &[Member], mut roles: Roles) -> Roles {
    for party in [Party::Bob, Party::Alice] {
        let places: Vec<usize> = (0..roles.len()).filter(|at| roles[*at] == Some(Role::Complex(party))).collect();
        let [q, p] = places[..] else { break };
        if members[q].path != members[p].path || !members[q].is_real_list() || !members[p].is_real_list() {
            break;
        }
        [roles[q], roles[p]] = Role::pair(party).map(Some);
    }
    roles
}

/// Keeps the roles that are used. Members of one role that differ only in their indices are blocks of the run, and all
/// of them count.
fn choose(members: &[Member], roles: &[Option<Role>], file: &str, hint: Hint) -> Result<Roles> {
    let first_block = |at: usize| {
        let is_alike = |other: &usize| roles[*other] == roles[at] && members[*other].path == members[at].path;
        (0..at).find(is_alike).filter(|_| members[at].is_indexed()).unwrap_or(at)
    };
    let firsts: Vec<usize> = (0..roles.len()).map(first_block).collect();
    let distinct: Roles = (0..roles.len()).map(|at| roles[at].filter(|_| firsts[at] == at)).collect();

    let written: Vec<&str> = members.iter().map(|member| member.name.as_str()).collect();
    let unclear = |fault: ColumnFault| {
        let excerpt = Excerpt {
            names: written.iter().copied().map(String::from).collect(),
            values: vec![Vec::new(); roles.len()],
            roles: roles.to_vec(),
            ..Excerpt::default()
        };
        excerpt.unclear(file, fault, None, hint)
    };
    let chosen = form::choose(&distinct, &written, hint.flags).map_err(unclear)?;
    let (_, kept) = chosen.ok_or_else(|| unclear(hint.nothing_found()))?;
    let used: Roles = firsts.iter().map(|first| kept[*first]).collect();
    let is_lacking = !mentions(&used, Party::Alice) || !mentions(&used, Party::Bob);
    if hint.party.is_none() && hint.flags != Flags::Only && used.contains(&None) && is_lacking {
        let found: Vec<Role> = used.iter().flatten().copied().collect();
        return Err(unclear(ColumnFault::Missing(MissingValues::beside(&found, None))));
    }
    Ok(used)
}

/// Ties each block's test flags to that block's values, so that they cannot go to another file's.
fn attach<'a>(flags: Vec<Track<'a>>, mut tracks: Vec<Track<'a>>) -> Result<Vec<Track<'a>>> {
    let Some(roles) = tracks.first().map(|track| track.roles.clone()) else { return Ok(flags) };
    let mut blocks = tracks.iter_mut().filter(|track| track.roles == roles);
    for own in flags {
        let block = blocks.next().ok_or_else(|| Cause::UnpairedFlags.in_file(&own.name))?;
        block.flags = Some(Box::new(own));
    }
    Ok(tracks)
}

/// Makes a track of one member. Its name gives its party if `hint` does not.
fn track<'a>(member: Member, file: &str, hint: Hint, reading: Option<&Reading>) -> Result<Track<'a>> {
    let name = format!("{} in {file}", quoted(&member.name));
    let own = names::nested(&[&member.path], None)[0].and_then(Role::party);
    let array = member.array.map_err(|error| error.in_file(&name))?;
    array.into_track(name, Hint { party: hint.party.or(own), ..hint }, reading)
}
