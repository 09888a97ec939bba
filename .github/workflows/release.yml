# Builds the page and the programs for a tag, and puts them into a draft of a release.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

env:
  # Where the programs' links lead.
  LIMITSET_SITE: ${{ vars.LIMITSET_SITE }}
  RUSTUP_TOOLCHAIN: "1.95"

defaults:
  run:
    shell: bash

jobs:
  page:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: scripts/web build
      - run: tar -czf limitset-web.tar.gz -C target web
      - uses: actions/upload-artifact@v4
        with:
          name: page
          path: limitset-web.tar.gz

  linux:
    runs-on: ubuntu-24.04
    # The package needs the C library of the system that builds it, or a later one. This one has glibc 2.35.
    container: ubuntu:22.04
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates curl git
      - uses: actions/checkout@v5
      - name: Install Rust
        run: |
          curl --proto '=https' --fail --silent --show-error https://sh.rustup.rs |
            sh -s -- -y --profile minimal --default-toolchain "$RUSTUP_TOOLCHAIN"
          echo "$HOME/.cargo/bin" >>"$GITHUB_PATH"
      - run: scripts/deb
      - uses: actions/upload-artifact@v4
        with:
          name: linux
          path: target/deb/*.deb

  program:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: windows-2025, target: x86_64-pc-windows-msvc, program: limitset.exe }
          - { runner: macos-15, target: aarch64-apple-darwin, program: limitset }
    runs-on: ${{ matrix.runner }}
    env:
      TARGET: ${{ matrix.target }}
      PROGRAM: ${{ matrix.program }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: cargo build --profile dist --locked --target "$TARGET"
      - name: Try it, and pack it with its manual
        run: |
          mkdir limitset
          cp -r "target/$TARGET/dist/$PROGRAM" README.md CHANGELOG.md docs limitset
          python scripts/notices.py "$TARGET" >limitset/licences.txt
          "limitset/$PROGRAM" render loop-gasket -o tried.png
          7z a "limitset-$TARGET.zip" limitset
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: limitset-*.zip

  release:
    needs: [page, linux, program]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes ./*
        env:
          GH_TOKEN: ${{ github.token }}
