//! The core, tested by small programs in its own assembly language.

#![allow(clippy::expect_used, clippy::unwrap_used)]

mod alt;
mod arithmetic;
mod boot;
mod faults;
mod floats;
mod harness;
mod instructions;
mod memory;
mod network;
mod scheduler;
