//! What a set of columns amounts to, and which of them are read.

use super::Flags;
use crate::ColumnFault;
use crate::role::{Party, Role, Roles};

/// What each row of a table stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// The count of a symbol with a bin of q and a bin of p.
    Counts,
    /// The count of an announced record: the kind of round, a symbol, and a cell of q and of p.
    Records,
    /// One round, with Alice's amplitude and Bob's.
    Amplitudes,
    /// One round, with Alice's symbol and Bob's amplitude.
    Symbols,
    /// Some of a round; other files hold the rest.
    Part,
}

/// Finds the form that `roles` make, and keeps only the roles that it uses. Returns `None` if it would use none.
/// `written` holds the columns' names, for a message.
pub fn choose(roles: &[Option<Role>], written: &[&str], flags: Flags) -> Result<Option<(Form, Roles)>, ColumnFault> {
    let has = |role: &Role| roles.contains(&Some(*role));
    let all = |wanted: &[Role]| wanted.iter().all(has).then(|| wanted.to_vec());
    let whole = |party| all(&Role::pair(party)).or_else(|| all(&[Role::Complex(party)]));
    let (alice, bob) = (whole(Party::Alice).or_else(|| all(&[Role::Symbol])), whole(Party::Bob));
    let kind = all(&[Role::Test]).filter(|_| flags != Flags::Unused).unwrap_or_default();

    let (form, needed) = if let (Some(alice), Some(bob)) = (&alice, &bob) {
        if has(&Role::Count) {
            return Err(ColumnFault::CountBesideValues);
        }
        (if alice[0] == Role::Symbol { Form::Symbols } else { Form::Amplitudes }, [&alice[..], bob, &kind].concat())
    } else if let Some(needed) = all(&[Role::Symbol, Role::Cell(0), Role::Cell(1), Role::Count, Role::Round]) {
        (Form::Records, needed)
    } else if let Some(needed) = all(&[Role::Symbol, Role::Bin(0), Role::Bin(1), Role::Count]) {
        (Form::Counts, needed)
    } else {
        let half = |party| Role::pair(party).into_iter().filter(has).collect();
        let values = [alice.unwrap_or_else(|| half(Party::Alice)), bob.unwrap_or_else(|| half(Party::Bob))].concat();
        if values.is_empty() && flags != Flags::Only {
            return Ok(None);
        }
        (Form::Part, [values, kind].concat())
    };

    let kept: Roles = roles.iter().map(|role| role.filter(|role| needed.contains(role))).collect();
    if kept.iter().flatten().count() > needed.len() {
        let is_rival = |role: &Option<Role>| role.is_some() && kept.iter().filter(|other| *other == role).count() > 1;
        let rivals = kept.iter().zip(written).filter(|(role, _)| is_rival(role));
        return Err(ColumnFault::Duplicated { names: rivals.map(|(_, name)| (*name).into()).collect() });
    }
    Ok((!needed.is_empty()).then_some((form, kept)))
}
