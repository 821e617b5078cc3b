//! Compiles the C++ side of the LP wrapper against the headers that `clp-src` exports.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=src/lp/clp.cpp");
    let includes = env::var_os("DEP_CLP_INCLUDE").unwrap_or_default();
    let mut build = cc::Build::new();
    build.cpp(true).std("c++14").warnings(false).flag_if_supported("-EHsc");
    for flag in ["NDEBUG", "HAVE_CMATH", "HAVE_CFLOAT", "HAVE_STDINT_H"] {
        build.define(flag, None);
    }
    build.includes(env::split_paths(&includes)).file("src/lp/clp.cpp").compile("gsp_clp");
}
