//! The result of one point, as fields.

use cvrate_core::Proof;
use cvrate_core::internal::ResultKind;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::{Field, Level, Remark, Remarks, Statement};

/// The members of each object in `remarks`.
const REMARK_MEMBERS: [&str; 3] = ["code", "level", "text"];

/// The result of one point. It serialises as the object that `cvrate rate --json` prints.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Report(Map<String, Value>);

impl Report {
    /// A numeric field such as `rate`, or `None` if it does not apply.
    pub fn number(&self, field: &str) -> Option<f64> {
        self.0.get(field)?.as_f64()
    }

    /// A text field such as `reason` or `note`, or `None` if it does not apply.
    pub fn text(&self, field: &str) -> Option<&str> {
        self.0.get(field)?.as_str()
    }

    /// A field of any type.
    pub(crate) fn value(&self, field: Field) -> Option<&Value> {
        self.0.get(field.name())
    }

    /// Sets a field, if it has a value.
    pub(crate) fn put(&mut self, field: Field, value: Option<impl Into<Value>>) {
        self.put_named(field.name().into(), value.map(Into::into));
    }

    /// Sets one proof's copy of a field, such as `tight_rounds_needed`, if it has a value.
    pub(crate) fn put_for(&mut self, proof: Proof, field: Field, value: Option<f64>) {
        self.put_named(format!("{}_{field}", proof.info().word), value.map(Value::from));
    }

    /// The one place that writes a field.
    fn put_named(&mut self, name: String, value: Option<Value>) {
        if let Some(value) = value {
            self.0.insert(name, value);
        }
    }

    /// Sets `remarks`, and the paragraphs `note`, `warning` and `caveat` that are made from it.
    pub(crate) fn set_remarks(&mut self, remarks: &Remarks) {
        self.put(Field::Note, remarks.paragraph(&[Level::Note, Level::Fault]));
        self.put(Field::Caveat, remarks.paragraph(&[Level::Assumption]));
        self.put(Field::Warning, remarks.paragraph(&[Level::Warning]));
        let mut list = Vec::new();
        for Statement { code, level, text } in remarks.iter() {
            let mut object = Map::new();
            for (member, text) in REMARK_MEMBERS.into_iter().zip([code, level.word(), text]) {
                object.insert(member.into(), text.into());
            }
            list.push(Value::Object(object));
        }
        self.put(Field::Remarks, Some(Value::Array(list)));
    }

    /// Adds one remark to those that it has.
    pub(crate) fn add_remark(&mut self, remark: Remark) {
        let mut remarks = self.remarks();
        remarks.push(remark);
        self.set_remarks(&remarks);
    }

    /// Takes in every field of `other`.
    pub(crate) fn absorb(&mut self, other: Self) {
        other.0.into_iter().for_each(|(name, value)| self.put_named(name, Some(value)));
    }
}

#[cfg_attr(not(feature = "unstable"), doc(hidden))]
impl Report {
    /// A numeric field, or `None` if it does not apply.
    pub fn get(&self, field: Field) -> Option<f64> {
        self.number(field.name())
    }

    /// A text field, or `None` if it does not apply.
    pub fn get_text(&self, field: Field) -> Option<&str> {
        self.text(field.name())
    }

    /// Whether a field applies.
    pub fn has(&self, field: Field) -> bool {
        self.value(field).is_some()
    }

    /// Its remarks, warnings first.
    pub fn remarks(&self) -> Remarks {
        let read = |object: &Value| {
            let [code, level, text] = REMARK_MEMBERS.map(|member| object.get(member)?.as_str());
            Some(Statement { code: code?.into(), level: Level::named(level?)?, text: text?.into() })
        };
        let mut remarks = Remarks::default();
        let objects = self.value(Field::Remarks).and_then(Value::as_array).into_iter().flatten();
        objects.filter_map(read).for_each(|statement| remarks.insert(statement));
        remarks
    }

    /// The method that gave it.
    pub fn proof(&self) -> Option<Proof> {
        Proof::named(self.get_text(Field::Proof)?)
    }

    /// How far it can be relied on.
    pub fn kind(&self) -> ResultKind {
        let is_own = |kind: &ResultKind| self.get_text(Field::Kind) == Some(kind.word());
        [ResultKind::Bound, ResultKind::Reference].into_iter().find(is_own).unwrap_or(ResultKind::Estimate)
    }
}
