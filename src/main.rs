//! The `limitset` program.

/// It asks for huge pages, without which a first evaluation spends most of its time on page faults.
#[cfg(not(target_family = "wasm"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The page has no command line. Its script calls what `viewer::platform` exports.
#[cfg(target_family = "wasm")]
fn main() {
    use limitset as _;
}

#[cfg(not(target_family = "wasm"))]
fn main() -> std::process::ExitCode {
    #[cfg(all(feature = "viewer", target_os = "linux"))]
    quiet_mesa();
    limitset::run_command_line()
}

/// Mesa's layer that orders the GPUs asks Wayland, which prints an error outside a desktop session, as on a server.
/// There that layer has nothing to go by, unless a GPU is named.
#[cfg(all(feature = "viewer", target_os = "linux"))]
fn quiet_mesa() {
    if ["XDG_RUNTIME_DIR", "MESA_VK_DEVICE_SELECT", "DRI_PRIME"].iter().all(|name| std::env::var_os(name).is_none()) {
        // SAFETY: there is no other thread yet.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
}
