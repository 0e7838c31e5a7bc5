#!/usr/bin/env bash
# Installs what the tests need, then builds and runs all of them: tests/ and hil/. Arguments go to 'dotnet test'.
set -euo pipefail
cd "$(dirname "$0")"

.ci/install-packages
dotnet build Bridge.sln --configuration Release
dotnet test --solution Bridge.sln --configuration Release --no-build "$@"
