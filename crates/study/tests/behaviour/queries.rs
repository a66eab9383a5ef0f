//! Queries are read as they are meant, or refused with the cause.

use cvrate_study::Engine;
use cvrate_study::figure::Figure;
use cvrate_study::query::{Key, Query, Settings, Value, from_typed};
use proptest::prelude::{Strategy, prop, prop_assert, prop_assert_eq, proptest};

use crate::{assert_refused, report, seeded};

#[test]
fn usual_ways_of_writing_a_query_agree() {
    let spellings = [
        "N=1E10 Loss=2 PROOF=Tight",
        " n = 1e+10 & loss=2.0 & proof=tight & ",
        "n=10^10&amp;loss=2&amp;proof=tight",
        "https://example.org/cvrate/?n=10%5E10&loss=2&proof=tight&utm_source=mail&fbclid=1&gclid=2#how",
        "https://example.org/files/cvrate.html?_xsrf=2%7C29&n=1e10&loss=2&proof=tight&forcedownload=1&1797981378022",
        "https://example.org/files/cvrate.html?n%3D1e10%26loss%3D2%26proof%3Dtight&_xsrf=2",
        "https://example.org/course=7/cvrate.html?n=1e10&loss=2&proof=tight",
        "course/id=7/cvrate.html?n=1e10&loss=2&proof=tight",
    ];
    for spelling in spellings {
        assert_eq!(report(spelling), report("n=1e10&loss=2&proof=tight"), "{spelling}");
    }
}

#[test]
fn a_bad_query_names_the_key_the_value_and_what_is_allowed() {
    let cases: [(&str, &[&str]); 13] = [
        ("alpha=7", &["alpha", "7", "0.01 to 5"]),
        ("bins=2.5", &["bins", "2.5", "whole number"]),
        ("loss=nan", &["loss", "nan", "0 to 80"]),
        ("loss=", &["loss", "0 to 80"]),
        ("beta=0", &["beta", "above 0"]),
        ("km=500", &["km", "500", "80 dB"]),
        ("nosie=0.1", &["nosie", "did you mean noise"]),
        ("loss=1&km=5", &["km", "same quantity as loss"]),
        ("loss=1&loss=2", &["loss", "twice"]),
        ("n=1,000,000", &["n", "ambiguous"]),
        ("modulation=65psk", &["65psk", "3psk to 64psk"]),
        ("points=1:0:1~1:0:2", &["points"]),
        ("shaping=0.1", &["shaping", "QAM"]),
    ];
    for (query, words) in cases {
        assert_refused(Engine::default().rate(query), words);
    }
}

#[test]
fn input_past_a_limit_is_refused() {
    let list = |count: i32| (1..=count).map(|value| value.to_string()).collect::<Vec<_>>().join(",");
    let points: Vec<String> = (0..1025).map(|re| format!("{re}:0:1")).collect();
    let cases = [
        (format!("x=alpha&loss={}", list(25)), "the limit is 24"),
        (format!("x=alpha&loss={0}&bins=2{0}&clock={0}&noise={1}", list(80), list(10)), "the limit is 24"),
        ("steps=1001".into(), "2 to 1000"),
        (format!("points={}", points.join("~")), "1024"),
        (format!("loss={}", "0".repeat(100_000)), "100000 characters"),
    ];
    for (query, words) in cases {
        let figure = Query::parse(&query).and_then(|query| Figure::of(&query).map_err(|mut errors| errors.remove(0)));
        assert_refused(figure, &[words]);
    }
}

fn pair() -> impl Strategy<Value = (String, String)> {
    let keys: Vec<&str> = Key::of_point().map(Key::name).chain(["x", "from", "to", "steps", "y"]).collect();
    let value =
        "[0-9]|0\\.[0-9]{1,3}|1e-?[0-9]{1,3}|[0-9],[0-9]|opt|inf|n|bins|tight|16qam|[-0-9:~.,^e +&=%#?]{1,9}|\\PC{1,5}";
    (prop::sample::select(keys), value).prop_map(|(key, value)| (key.into(), value.trim().into()))
}

fn settings() -> impl Strategy<Value = Settings> {
    let numeric = Key::of_point().filter(|key| !key.info().is_strict);
    let keys: Vec<_> = numeric.filter_map(|key| Some((key, key.numeric()?))).collect();
    prop::collection::vec((prop::sample::select(keys), 0.0..=1.0), 0..8).prop_map(|choices| {
        choices.into_iter().fold(Settings::default(), |settings, ((key, numeric), share): (_, f64)| {
            let value = numeric.limits.start() + (numeric.limits.end() - numeric.limits.start()) * share.powi(9);
            settings.with(key, Value::Number(if numeric.whole { value.round() } else { value }))
        })
    })
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn whatever_is_typed_survives_the_link_and_is_a_figure_or_an_error_at_a_key(pairs in prop::collection::vec(pair(), 1..5)) {
        let mut query = Query::default();
        for (key, value) in &pairs {
            query.set_named(key, value);
        }
        prop_assert_eq!(&Query::parse(&format!("https://example.org/a/?{query}")).unwrap(), &query);
        match Figure::of(&query) {
            Ok(figure) => prop_assert!(figure.curves.len() <= 24 && figure.xs.iter().all(|x| x.is_finite())),
            Err(errors) => prop_assert!(errors.iter().all(|error| error.key().is_some()), "{errors:?}"),
        }
    }

    #[test]
    fn any_text_is_a_query_or_a_short_printable_error(text in "(?s).{0,60}") {
        if let Err(error) = Query::parse(&text).and_then(|query| Settings::of(&query, false)) {
            prop_assert!(error.to_string().len() < 1000 && !error.to_string().contains(char::is_control), "{error}");
        }
    }

    #[test]
    fn settings_survive_their_link_exactly(settings in settings()) {
        prop_assert_eq!(Settings::of(&Query::parse(&settings.to_string()).unwrap(), false).unwrap(), settings);
    }

    #[test]
    fn a_field_reads_its_own_display_back((key, text) in pair()) {
        let key = Key::of_point().find(|own| own.name() == key).unwrap_or(Key::Modulation);
        if let Ok(value) = from_typed(key, &text, true) {
            prop_assert_eq!(from_typed(key, &value.replace(',', ", "), true), Ok(value));
        }
    }
}
