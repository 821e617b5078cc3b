#![no_main]

// No extension tells this format, so every input gets its first line.
libfuzzer_sys::fuzz_target!(|data: &[u8]| gsp_fuzz::read("input", &[b"?SNDlib\n", data].concat()));
