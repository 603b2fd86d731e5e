#!/usr/bin/env bash
# Retakes the pictures in docs/pictures from a running demo.
set -euo pipefail
cd "$(dirname "$0")/.."
[ -d node_modules/playwright-core ] || npm ci --ignore-scripts --no-audit --no-fund
dotnet build src/Monitor.Server --verbosity quiet

output=$(mktemp)
dotnet src/Monitor.Server/bin/Debug/net10.0/opmon.dll demo --urls http://127.0.0.1:0 --mqtt 127.0.0.1:0 >"$output" &
demo=$!
trap 'kill $demo; rm "$output"' EXIT
until grep -q Console: "$output"; do kill -0 $demo && sleep 0.5; done
node scripts/screenshots.mjs "$(sed -n 's/^Console: //p' "$output")" "${OPMON_TEST_CHROMIUM:-$(command -v chromium-headless-shell chromium | head -1)}"
