//! Clarabel's semidefinite cones call BLAS and LAPACK but leave the linking to us.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var_os("CARGO_FEATURE_CLARABEL").is_some() {
        println!("cargo::rustc-link-lib=openblas");
    }
}
