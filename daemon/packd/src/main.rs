//! The packd binary.

fn main() -> std::process::ExitCode {
    packd::main()
}
