name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  ci:
    runs-on: ubuntu-latest
    # .ci/run installs Debian's packages, as root.
    container: debian:bookworm
    steps:
      - run: apt-get update -q && apt-get install -qy ca-certificates curl git libicu72
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # The API is compared with that of a released commit.
      # The third-party files that some tests read, and that this repository may not hold.
      - uses: actions/checkout@v4
        with:
          repository: ${{ vars.REFERENCE_DATA_REPOSITORY }}
          token: ${{ secrets.REFERENCE_DATA_TOKEN }}
          path: artifacts/reference-data
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: git config --global --add safe.directory "$PWD"
      - run: COUPLE_REFERENCE_DATA="$PWD/artifacts/reference-data" bash .ci/run
