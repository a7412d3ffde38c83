//! Programs in C and Python, and other people's programs, against the built daemon. `make test`
//! installs what they need.

#[path = "../c/mod.rs"]
mod c;
mod c_library;
#[path = "../common/mod.rs"]
mod common;
mod lcd_servers;
mod pos_libraries;
mod python;
mod terminfo;
