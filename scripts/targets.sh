# shellcheck shell=bash
# Sourced by the other scripts: Rust for other targets.

CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/limitset
OTHER_TARGETS=(wasm32-unknown-unknown x86_64-pc-windows-msvc aarch64-apple-darwin)

has_target() {
  [ -d "$(rustc --print target-libdir --target "$1" 2>/dev/null)" ]
}

# Makes `cargo` able to build for a target: through rustup, or else with conda-forge's Rust.
need_target() {
  has_target "$1" && return 0
  if [ ! -x "$CACHE/rust/bin/cargo" ]; then
    rustup target add "$1" && return 0
    command -v micromamba >/dev/null || { echo "Rust lacks the target $1, and rustup could not add it." >&2; return 1; }
    echo "Installing conda-forge's Rust in $CACHE/rust" >&2
    micromamba create --yes --quiet --prefix "$CACHE/rust" --channel conda-forge rust=1.96.0 "${OTHER_TARGETS[@]/#/rust-std-}" >&2
  fi
  PATH=$CACHE/rust/bin:$PATH
  # Two compilers in one folder would each undo the other's work.
  export CARGO_TARGET_DIR=$CACHE/other-targets
  has_target "$1"
}
