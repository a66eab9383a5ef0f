//! Reading simulated rounds. One block is replayed from memory, so no disk is timed.

use std::fmt::Write;
use std::io::{Cursor, Read};

use cvrate_formats::{FileRole, Input};
use cvrate_study::Engine;
use cvrate_study::query::{Query, Settings};
use cvrate_study::run::{Measurement, Tally};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::measure;

const BLOCK_ROUNDS: usize = 1_000_000;

/// Alice's q and p, then Bob's.
pub fn simulate(rounds: usize) -> Vec<[f64; 4]> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let round = |_| {
        let [q, p] = [(); 2].map(|()| if random.random() { 0.5 } else { -0.5 });
        let [bob_q, bob_p] = [q, p].map(|sent| 0.9 * sent + random.sample::<f64, _>(StandardNormal));
        [q, p, bob_q, bob_p]
    };
    (0..rounds).map(round).collect()
}

fn replay<'a>(name: &str, header: Vec<u8>, block: &'a [u8], rounds: usize) -> Input<'a> {
    let start: Box<dyn Read> = Box::new(Cursor::new(header));
    Input {
        name: name.into(),
        given: FileRole::Data,
        reader: (0..rounds / BLOCK_ROUNDS).fold(start, |all, _| Box::new(all.chain(block))),
    }
}

pub fn npy_header(rounds: usize) -> Vec<u8> {
    let description = format!("{{'descr': '<c16', 'fortran_order': False, 'shape': ({rounds},)}}");
    [b"\x93NUMPY\x01\x00\x76\x00", format!("{description:117}\n").as_bytes()].concat()
}

pub fn run() {
    let block = simulate(BLOCK_ROUNDS);
    let mut csv = String::new();
    for [a, b, c, d] in &block {
        writeln!(csv, "{a},{b},{c:.6},{d:.6}").unwrap();
    }
    let array = |first: usize| -> Vec<u8> {
        block.iter().flat_map(|round| &round[first..first + 2]).flat_map(|part| part.to_le_bytes()).collect()
    };
    let (alice, bob) = (array(0), array(2));
    // Turned by 30°, off centre, and 500 rounds late.
    let (sine, cosine) = 30_f64.to_radians().sin_cos();
    let late = block.iter().cycle().skip(BLOCK_ROUNDS - 500).take(BLOCK_ROUNDS);
    let raw = late.flat_map(|[.., q, p]| [q * cosine - p * sine + 0.3, q * sine + p * cosine - 0.2]);
    let raw: Vec<u8> = raw.flat_map(f64::to_le_bytes).collect();

    println!("\n| Reading | rounds | million rounds a second | peak heap |\n| --- | --- | --- | --- |");
    let formats = [("CSV", "", None), ("NumPy", "", Some(&bob)), ("NumPy, `align=auto`", "align=auto", Some(&raw))];
    for ((format, query, bob), rounds) in
        formats.into_iter().flat_map(|format| [(format, 10_000_000), (format, 100_000_000)])
    {
        let settings = Settings::of(&Query::parse(query).unwrap(), true).unwrap();
        let (seconds, heap) = measure(1, || {
            let inputs = match bob {
                None => vec![replay("run.csv", b"alice_q,alice_p,bob_q,bob_p\n".into(), csv.as_bytes(), rounds)],
                Some(bob) => vec![
                    replay("alice.npy", npy_header(rounds), &alice, rounds),
                    replay("bob.npy", npy_header(rounds), bob, rounds),
                ],
            };
            Tally::read(&settings, inputs).unwrap();
        });
        println!("| {format} | {rounds:e} | {:.1} | {heap:.1} MB |", rounds as f64 / seconds / 1e6);
    }
}

/// From arrays to a key length, under two proofs. The block is read once, since the checks notice a replay.
pub fn to_key() {
    let block = simulate(BLOCK_ROUNDS);
    let array = |first: usize| -> Vec<u8> {
        block.iter().flat_map(|round| &round[first..first + 2]).flat_map(|part| part.to_le_bytes()).collect()
    };
    let (alice, bob) = (array(0), array(2));
    println!("\n| 1e6 rounds to a key | ms to read | ms for the key |\n| --- | --- | --- |");
    for bins in [16, 256] {
        for proof in ["tight", "general"] {
            let query = format!("proof={proof}&alpha=0.5&bins={bins}");
            let (settings, mut tally) = (Settings::of(&Query::parse(&query).unwrap(), true).unwrap(), None);
            let (reading, _) = measure(9, || {
                let parties = [("alice.npy", &alice), ("bob.npy", &bob)];
                let inputs = parties.map(|(name, bytes)| replay(name, npy_header(BLOCK_ROUNDS), bytes, BLOCK_ROUNDS));
                tally = Tally::read(&settings, inputs.into()).ok();
            });
            let (proving, _) =
                measure(9, || _ = Measurement::new(&mut Engine::default(), tally.as_ref().unwrap()).unwrap());
            println!("| `{query}` | {:.0} | {:.0} |", 1e3 * reading, 1e3 * proving);
        }
    }
}
