# Builds a binary for each platform, and attaches them to a release when a version is tagged.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: macos-latest, target: x86_64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc, suffix: .exe }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    env:
      TARGET: ${{ matrix.target }}
      BINARY: whilst${{ matrix.suffix }}
    steps:
      - uses: actions/checkout@v6
      - run: rustup update stable && rustup target add "$TARGET"
      - run: cargo build --locked --profile dist --target "$TARGET"
      - name: Run an example
        if: matrix.target != 'x86_64-apple-darwin'
        run: '"target/$TARGET/dist/$BINARY" run examples/factorial.while | grep 120'
      - name: Pack
        run: |
          mkdir "whilst-$TARGET"
          cp -r "target/$TARGET/dist/$BINARY" README.md LICENSE docs assets examples "whilst-$TARGET"
          tar -czf "whilst-$TARGET.tar.gz" "whilst-$TARGET"
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.target }}
          path: whilst-*.tar.gz

  publish:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" ./*.tar.gz --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
