//! The named arrays of a container, which stand for a table's columns.

use super::array::Array;
use crate::columns::guess::Excerpt;
use crate::columns::{Hint, Reading, form, mentions, names};
use crate::error::LISTED_NAMES;
use crate::input::FileRole;
use crate::quoted;
use crate::role::{Party, Role, Roles};
use crate::track::Track;
use crate::{Cause, ColumnFault, MissingValues, Result};

/// One named array of an archive or a MAT file.
pub struct Member {
    pub name: String,
    /// The array, or why it cannot be read, which matters only if it is needed.
    pub array: Result<Array<'static>>,
}

/// Picks the members that a run or its calibration needs, and makes a track of each. `file` is already quoted.
pub fn tracks_of<'a>(
    mut members: Vec<Member>,
    file: &str,
    given: FileRole,
    hint: Hint,
    reading: &Reading,
) -> Result<Vec<Track<'a>>> {
    members.retain(|member| !member.array.as_ref().is_ok_and(Array::is_scalar));
    // One container can hold a run and its calibration.
    let record = if given == FileRole::Vacuum { "vacuum" } else { "dark" };
    let is_record = |member: &Member| given.is_calibration() && member.name.to_lowercase().contains(record);
    let has_record = members.iter().any(is_record);
    if given.is_calibration() && !has_record && holds_other_records(&members, file, record) {
        let members = members.into_iter().take(LISTED_NAMES).map(|member| member.name).collect();
        return Err(Cause::NoCalibrationMember { record, members }.in_file(file));
    }
    members.retain(|member| !has_record || is_record(member));
    if members.is_empty() {
        return Err(Cause::NoArrays.in_file(file));
    }
    if let [_] = members[..] {
        return members.into_iter().map(|member| track(member, file, hint, Some(reading))).collect();
    }

    let written: Vec<String> = members.iter().map(|member| member.name.clone()).collect();
    let plain: Vec<String> = written
        .iter()
        .map(|name| name.to_lowercase().replace(record, if has_record { "bob" } else { record }))
        .collect();
    let picked = reading.columns_for(hint, |roles| roles.len() == members.len());
    let roles = picked.unwrap_or_else(|| hint.restrict(by_names(&plain, hint)));
    let unclear = |fault: ColumnFault| {
        let excerpt = Excerpt {
            names: written.clone(),
            values: vec![Vec::new(); roles.len()],
            roles: roles.clone(),
            ..Excerpt::default()
        };
        excerpt.unclear(file, fault, None, hint)
    };
    let chosen = form::choose(&roles, &written.iter().map(String::as_str).collect::<Vec<_>>(), false);
    let (_, used) =
        chosen.map_err(unclear)?.ok_or_else(|| unclear(ColumnFault::Missing(MissingValues::all(hint.party))))?;
    let is_lacking = |party| !mentions(&used, party);
    if hint.party.is_none() && used.contains(&None) && [Party::Alice, Party::Bob].into_iter().any(is_lacking) {
        let found: Vec<Role> = used.iter().flatten().copied().collect();
        return Err(unclear(ColumnFault::Missing(MissingValues::beside(&found, None))));
    }
    let of_role = |(member, role): (Member, Option<Role>)| {
        let axis = if let Role::Quadrature(_, axis) = role? { Some(axis) } else { None };
        Some(track(member, file, Hint { party: role?.party(), axis, is_stated: true }, None))
    };
    members.into_iter().zip(used).filter_map(of_role).collect()
}

/// Whether the members' names show a run or the other record of the calibration. In a file that is named for
/// `record`, a member that is named for Bob can only be that record.
fn holds_other_records(members: &[Member], file: &str, record: &str) -> bool {
    let written: Vec<String> = members.iter().map(|member| member.name.to_lowercase()).collect();
    let roles = by_names(&written, Hint::default());
    let has_signal = mentions(&roles, Party::Bob) && !file.to_lowercase().contains(record);
    let has_other = written.iter().any(|name| name.contains("vacuum") || name.contains("dark"));
    mentions(&roles, Party::Alice) || has_signal || has_other
}

/// Finds the members' roles by their names. A struct's field is known by its whole name, as in `bob.q`, or else by its
/// own, as in `run.bob`.
fn by_names(written: &[String], hint: Hint) -> Roles {
    let whole: Vec<&str> = written.iter().map(String::as_str).collect();
    let own: Vec<&str> = whole.iter().map(|name| name.rsplit(['.', '/']).next().unwrap_or(name)).collect();
    let by_whole = names::loose(&whole, hint.party);
    if by_whole.iter().any(Option::is_some) { by_whole } else { names::loose(&own, hint.party) }
}

/// Makes a track of one member. Its name gives its party if `hint` does not.
fn track<'a>(member: Member, file: &str, hint: Hint, reading: Option<&Reading>) -> Result<Track<'a>> {
    let name = format!("{} in {file}", quoted(&member.name));
    let own = names::loose(&[&member.name], None)[0].and_then(Role::party);
    let array: Array<'a> = member.array.map_err(|error| error.in_file(&name))?;
    array.into_track(name, Hint { party: hint.party.or(own), ..hint }, reading)
}
