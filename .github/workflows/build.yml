# Builds a wheel and the program for each system, tries both, and keeps them as artifacts. It publishes nothing.
name: build

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: linux-x86_64, runner: ubuntu-22.04 }
          - { name: linux-arm64, runner: ubuntu-22.04-arm }
          - { name: macos-arm64, runner: macos-15 }
          - { name: macos-x86_64, runner: macos-15-intel }
          - { name: windows-x86_64, runner: windows-2022 }
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install Rust
        run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95

      - name: Build the program
        run: cargo install --locked --path . --root program
      - name: Try the program
        run: program/bin/carerank fit @demo --auto --top 3 | grep Nettlecliff

      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          working-directory: python
          args: --release --out dist
          rust-toolchain: "1.95"
          manylinux: "2_28"
      - name: Try the wheel
        run: |
          python -m pip install pytest pandas polars pyarrow python/dist/*.whl
          pytest python/tests/test_frames.py python/tests/test_feedback.py
          carerank fit @demo --auto --top 3 | grep Nettlecliff

      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.name }}
          path: python/dist/*.whl
      - uses: actions/upload-artifact@v4
        with:
          name: carerank-${{ matrix.name }}
          path: program/bin/*
