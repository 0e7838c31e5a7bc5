# Save as .github/workflows/ramps.yml in your lab's repository, and set the repository variable BECBRIDGE_SOURCE to the git URL
# that you install becbridge from.
name: Ramps
on: [push, pull_request]
permissions:
  contents: read

jobs:
  replay:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - name: Install becbridge
        env:
          BECBRIDGE_SOURCE: ${{ vars.BECBRIDGE_SOURCE }}
        run: |
          git clone --depth 1 "$BECBRIDGE_SOURCE" "$RUNNER_TEMP/source"
          dotnet pack "$RUNNER_TEMP/source/src/Cli" --output "$RUNNER_TEMP/packages"
          dotnet tool install becbridge --tool-path "$RUNNER_TEMP/tool" --source "$RUNNER_TEMP/packages"
          echo "$RUNNER_TEMP/tool" >> "$GITHUB_PATH"
      - name: Replay
        run: becbridge replay ramps --experiment experiment.toml --apparatus apparatus.toml --max-spread 5e-3 --junit replay.xml
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: replay
          path: replay.xml
