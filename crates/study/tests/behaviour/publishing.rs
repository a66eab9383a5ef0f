//! A figure with the user's own words, limits and overlays, and the map.

use cvrate_chart::Chart;
use cvrate_study::Error;
use cvrate_study::figure::{Figure, Overlay, Sweep};
use cvrate_study::query::Query;
use cvrate_study::result::Level;

use crate::figures::{figure, sweep};
use crate::{assert_refused, field};

fn svg(sweep: &Sweep, overlays: &[Overlay]) -> String {
    Chart::for_print(sweep, overlays).svg("?the-link").unwrap()
}

fn texts(svg: &str) -> Vec<&str> {
    svg.split("</text>").filter_map(|piece| Some(piece.rsplit_once('>')?.1.trim())).collect()
}

/// The attribute `name` of each element that has `mark` in it.
fn attributes<'a>(svg: &'a str, mark: &str, name: &str) -> Vec<&'a str> {
    let value = |line: &'a str| line.split_once(&format!(" {name}=\""))?.1.split('"').next();
    svg.lines().filter(|line| line.contains(mark)).filter_map(value).collect()
}

fn checked(query: &str) -> Result<Figure, Error> {
    Figure::of(&Query::parse(query)?).map_err(|mut errors| errors.remove(0))
}

#[test]
fn the_users_words_are_drawn_as_text_and_keep_the_review_mark() {
    let query = "?proof=tight,ideal&steps=2&title=%3Cb%3EC%2BL+%26+more&xlabel=dB&ylabel=Key&legend=Ours~";
    let drawing = svg(&sweep(query), &[]);
    for text in ["&lt;b&gt;C+L &amp; more", "dB", "Key", "Ours (own derivation, not peer reviewed)", "ideal detector"] {
        assert!(texts(&drawing).contains(&text), "{text}");
    }
    assert_eq!(
        figure("steps=2\ntitle=C+L band at n=1e10, 5% & up").style.title.unwrap(),
        "C+L band at n=1e10, 5% & up"
    );
    assert_eq!(figure("title=One&steps=2").xs.len(), 2);
    assert_eq!(figure("?title=One&theme=dark").curves.len(), 4);
}

#[test]
fn limits_set_the_axis_and_nothing_is_drawn_beyond_them() {
    let drawing = svg(&sweep("proof=paper&yscale=linear&ymin=0.02&ymax=0.06"), &[]);
    assert!(["0.02", "0.06"].iter().all(|tick| texts(&drawing).contains(tick)) && !texts(&drawing).contains(&"0.1"));
    let heights = |mark| -> Vec<i32> {
        let points = attributes(&drawing, mark, "points").into_iter().flat_map(str::split_whitespace);
        points.map(|point| point.split_once(',').unwrap().1.parse().unwrap()).collect()
    };
    // Past the legend's sample, which stands above the plot.
    let (grid, curve) = (heights("#E2E6EB"), heights("#0072B2"));
    let (top, bottom, sample) = (grid.iter().min().unwrap() - 30, grid.iter().max().unwrap() + 30, curve[0]);
    assert!(curve.len() > 30 && curve.iter().all(|y| (top..=bottom).contains(y) || (y - sample).abs() < 30));
}

#[test]
fn exports_can_drop_the_ticks_and_the_link_and_print_the_fixed_settings() {
    let (plain, bare) =
        (svg(&sweep("n=1e10,1e11&steps=4"), &[]), svg(&sweep("n=1e10,1e11&steps=4&ticks=0&link=0&caption=1"), &[]));
    for part in ["no key", "?the-link"] {
        assert!(plain.contains(part) && !bare.contains(part), "{part}");
    }
    let caption = texts(&bare).join(" ");
    assert!(caption.contains("alpha=0.5, noise=0.001, range=7") && !plain.contains("alpha="), "{caption}");
    assert!(!caption.contains("loss=") && !caption.contains(" n=1e"), "{caption}");
}

#[test]
fn two_lists_give_colour_and_dash() {
    let drawing = svg(&sweep("proof=paper,tight&range=6,7,8&steps=2&to=0.1"), &[]);
    // The legend comes first, with a marker for each curve.
    let (colours, markers) = (attributes(&drawing, "<polygon", "fill"), attributes(&drawing, "<polygon", "points"));
    let corners: Vec<usize> = markers[1..7].iter().map(|points| points.split_whitespace().count()).collect();
    assert_eq!(colours[1..7], ["#0072B2", "#D55E00", "#008F68"].repeat(2));
    assert_eq!(corners, [20, 20, 20, 4, 4, 4]);
}

#[test]
fn a_curve_runs_on_to_the_last_point_that_was_computed_to_have_key() {
    for (query, x, reach) in [("n=1e10", "loss", 0.25 / 16.0), ("x=n&steps=7", "n", 0.0)] {
        let line = sweep(query).line(0).remove(0);
        let (end, drop) = if x == "n" { line[0] } else { line[line.len() - 1] };
        let rate = |at: f64| field(&format!("{}{x}={at}", if x == "n" { "" } else { "n=1e10&" }), "rate");
        let beyond = if x == "n" { end / 10_f64.powf(1.0 / 16.0) } else { end + reach };
        assert!(drop < 1e-300 && rate(end) > 0.0 && rate(beyond) == 0.0, "{query}: {end}");
    }
}

#[test]
fn marks_two_columns_and_our_own_export_are_drawn_over_the_figure() {
    let own = sweep("proof=ideal&steps=3");
    let read = |text: &str| Overlay::read("lab/theirs.csv", text.as_bytes(), &own.figure);
    let markers = |drawing: String| drawing.matches("<polygon").count();
    let marked = markers(svg(&sweep("proof=ideal&steps=3&marks=1:0.05~2.5:0.02"), &[]));
    assert!(marked > markers(svg(&own, &[])));
    for text in ["1,0.05\n2.5,0.02", "Loss;Rate\r\n1;0,05\r\n2,5;0,02\r\n", "# theirs\n1 5e-2\n2.5 2e-2"] {
        assert!(Overlay::is_meant(text.as_bytes()));
        assert_eq!(read(text), read("1,0.05\n2.5,0.02"));
        assert_eq!(markers(svg(&own, &read(text).unwrap())), marked);
    }
    assert!(!Overlay::is_meant(b"bob_q,bob_p\n1,2\n") && !Overlay::is_meant("0.5,1\n".repeat(1000).as_bytes()));
    assert_refused(read("1,0.05\n2,n/a\n3,0.01"), &["theirs.csv", "line 2"]);
    assert_refused(read("1,n/a\n2,0.02\n3,0.01"), &["line 1"]);
    assert_refused(read("# n,loss,rate,raw_rate"), &["two columns"]);
    assert_refused(read("1,2,3\n4,5,6"), &["two columns"]);

    let exported = read(&sweep("proof=paper,tight&steps=3").csv(Some("?a,b"))).unwrap();
    let names: Vec<&str> = exported.iter().map(|overlay| overlay.name.as_str()).collect();
    assert_eq!(names, ["theirs.csv, proof = paper", "theirs.csv, proof = tight (not peer reviewed)"]);
    assert!(!exported[0].fits(&figure("y=holevo")));
    assert_refused(read(&sweep("proof=ideal&x=km&steps=2").csv(None)), &["sweeps \"km\"", "against loss"]);
    assert_eq!(
        figure("marks=1:0.1~9:0.1~2:0").remarks.paragraph(&[Level::Note]).unwrap(),
        "The axes have no place for 2 of the marks."
    );
}

#[test]
fn a_pinned_curve_is_computed_from_its_own_settings_and_named_by_what_has_changed() {
    let both = sweep("proof=tight&alpha=0.4&steps=2&pins=,proof:tight~Mine,proof:tight,alpha:0.6");
    let labels: Vec<&str> = both.figure.curves[1..].iter().map(|curve| curve.label.as_str()).collect();
    let mark = "(own derivation, not peer reviewed)";
    assert_eq!(labels, [format!("pinned: tight, α = 0.5 {mark}"), format!("Mine {mark}")]);
    let rows: serde_json::Value = serde_json::from_str(&both.json()).unwrap();
    assert_eq!((&rows[0]["pins"], &rows[4]["pins"]), (&serde_json::Value::Null, &labels[1].into()));
    assert_eq!(rows[4]["rate"], field("proof=tight&alpha=0.6&loss=0", "rate"));
    assert_eq!(Overlay::read("all.csv", both.csv(None).as_bytes(), &both.figure).unwrap().len(), 3);
}

#[test]
fn an_overlay_in_the_link_is_drawn_as_its_file_was() {
    let own = sweep("proof=ideal&steps=3");
    let from_file = Overlay::read("a,b~c.csv", b"1,0.05\n2.5,0.02", &own.figure).unwrap();
    let text = Overlay::write(&from_file);
    assert_eq!(text, "a*2Cb*7Ec.csv,loss,rate,points,1:0.05,2.5:0.02");
    assert_eq!(svg(&sweep(&format!("proof=ideal&steps=3&overlays={text}")), &[]), svg(&own, &from_file));
    let broken = &figure("overlays=gap,loss,rate,line,1:2,2:3,,4:5").style.overlays[0];
    assert_eq!(broken.runs, [vec![(1.0, 2.0), (2.0, 3.0)], vec![(4.0, 5.0)]]);
}

#[test]
fn a_damaged_pin_or_overlay_is_refused_at_its_key() {
    for (query, words) in [
        ("pins=,alpha:9", &["pins: alpha:", "out of range"]),
        ("pins=,steps:3", &["pins:", "steps:3"]),
        ("overlays=cut,loss,rate,line,1:2,3", &["overlays: entry 1", "cut short"]),
    ] {
        assert_refused(Figure::of(&Query::parse(query).unwrap()).map_err(|mut errors| errors.remove(0)), words);
    }
}

#[test]
fn a_map_has_a_checked_rate_in_each_cell_and_a_line_where_key_ends() {
    let map = sweep("map=noise&map_to=0.004&map_steps=3&steps=4");
    let rows: serde_json::Value = serde_json::from_str(&map.json()).unwrap();
    assert_eq!((&rows[5]["noise"], &rows[5]["loss"]), (&0.002.into(), &2.0.into()));
    assert_eq!(rows[5]["rate"], field("noise=0.002&loss=2", "rate"));
    let ink_lines = |sweep: &Sweep| attributes(&svg(sweep, &[]), "stroke=\"#1C2026\"", "points").len();
    assert!(ink_lines(&map) > 3);
    // Only the legend's sample is left where there is key everywhere.
    assert_eq!(ink_lines(&sweep("map=noise&map_to=0.001&map_steps=3&steps=4&to=1")), 1);

    let order = figure("map=noise&map_steps=17&steps=17").order_of_work();
    assert!(order[..9].iter().all(|point| point % 17 % 8 == 0 && point / 17 % 8 == 0), "{order:?}");
}

#[test]
fn what_cannot_be_drawn_is_refused_at_its_key() {
    for (query, key, words) in [
        ("ymin=0", "ymin", "above 0"),
        ("ymin=0.1&ymax=0.01", "ymax", "above ymin"),
        ("marks=1:2~3", "marks", "mark 2"),
        ("title=a%0Ab&steps=2", "title", "one line"),
        ("theme=blue", "theme", "light, dark or auto"),
        ("map=km", "map", "x sweeps that"),
        ("map=noise&n=1e10,1e11", "n", "a map shows one setting"),
        ("map=alpha&va=opt", "va", "while map sweeps"),
        ("map=noise&steps=101&map_steps=100", "map_steps", "10000 points"),
        ("map_to=3", "map_to", "needs map"),
    ] {
        let error = checked(query).unwrap_err();
        assert!(error.key() == Some(key) && error.to_string().contains(words), "{query}: {error}");
    }
}
