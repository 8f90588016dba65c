//! The packd binary, driven from outside. The ignored tests need what `.ci/run` installs.

#![allow(clippy::unwrap_used, clippy::panic)]

mod access;
mod accounts;
mod brokers;
mod browser;
mod crashes;
mod daemon;
mod dashboards;
mod faults;
mod fish_cell;
mod fixtures;
mod input;
mod install;
mod interruptions;
mod job_memory;
mod jobs;
mod knapsack;
mod link;
mod loads;
mod modbus;
mod nest;
mod ownership;
mod page;
mod pallet_cell;
mod pallet_job;
mod playout;
mod replay;
mod results;
mod retention;
mod schedule;
mod solve;
mod starts;
mod support;
