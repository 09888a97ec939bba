//! The `limitset` program.

/// It asks for huge pages, without which a first evaluation spends most of its time on page faults.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    limitset::run_command_line()
}
