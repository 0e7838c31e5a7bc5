# Save as .gitlab-ci.yml in your lab's repository, and set the CI/CD variable BECBRIDGE_SOURCE to the git URL that you install
# becbridge from.
replay:
  image: mcr.microsoft.com/dotnet/sdk:10.0
  before_script:
    - git clone --depth 1 "$BECBRIDGE_SOURCE" /tmp/source
    - dotnet pack /tmp/source/src/Cli --output /tmp/packages
    - dotnet tool install becbridge --tool-path /tmp/tool --source /tmp/packages
    - export PATH="/tmp/tool:$PATH"
  script:
    - becbridge replay ramps --experiment experiment.toml --apparatus apparatus.toml --max-spread 5e-3 --junit replay.xml
  artifacts:
    when: always
    reports:
      junit: replay.xml
