name: release
on:
  push:
    tags: ["v*"]
permissions:
  contents: read
jobs:
  test:
    uses: ./.github/workflows/test.yml
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The container has glibc 2.35, so the binary also runs on older systems than the runner.
          - { os: ubuntu-latest, container: "ubuntu:22.04", name: linux-x86_64 }
          - { os: windows-latest, name: windows-x86_64 }
          - { os: macos-latest, name: macos-arm64 }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    defaults:
      run: { shell: bash }
    steps:
      - if: matrix.container
        run: |
          apt-get update
          apt-get install -y --no-install-recommends ca-certificates curl gcc libc6-dev libvulkan1 mesa-vulkan-drivers python3-venv
          curl --proto =https --fail --silent --show-error https://sh.rustup.rs | sh -s -- -y --default-toolchain none
          echo "$HOME/.cargo/bin" >> "$GITHUB_PATH"
      - uses: actions/checkout@v6
      - run: rustup toolchain install 1.95 --profile minimal --no-self-update
      - run: scripts/archive "$GITHUB_REF_NAME" ${{ matrix.name }}
        env: { RUSTUP_TOOLCHAIN: "1.95" }
      - uses: actions/upload-artifact@v7
        with: { name: "${{ matrix.name }}", path: "target/archives/*", if-no-files-found: error }
  draft:
    needs: [test, build]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with: { merge-multiple: true }
      - run: sha256sum depthbench-* > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" depthbench-* SHA256SUMS --draft --repo "$GITHUB_REPOSITORY"
        env: { GH_TOKEN: "${{ github.token }}" }
